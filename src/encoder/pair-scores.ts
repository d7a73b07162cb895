/* At parsing time: from sentences, through the encoder, to a score for each pair of bunsetsu. */
import { BiaffineScorer, type Biaffine } from '../learners/network/biaffine.js';
import { LIMITS } from '../sentence/limits.js';
import type { Sentence } from '../sentence/sentence.js';
import { encodedText, writeBunsetsu } from './bunsetsu-vectors.js';
import { findRecorded, type EncoderOptions, type PretrainedEncoder } from './encoder.js';
import type { EncoderRecord, PairScorer, VectorsByText } from './records.js';
import { compress } from './token-vectors.js';

/** By digest. Each is loaded once, and lasts as long as the process without keeping it alive. */
const loaded = new Map<string, PretrainedEncoder>();

async function encoderOf(record: EncoderRecord, options: EncoderOptions): Promise<PretrainedEncoder> {
  const { digest } = record;
  if (loaded.has(digest)) return loaded.get(digest)!;
  const found = await findRecorded(record, options);
  return loaded.set(digest, await found.load()).get(digest)!;
}

/** Texts encoded together: a few passes' worth. */
const GROUP = 200;

/** `known` holds vectors that need not be computed again. */
export async function openPairScorer(
  { record, scorer: weights }: { readonly record: EncoderRecord; readonly scorer: Biaffine },
  { known, ...options }: EncoderOptions & { readonly known?: VectorsByText },
): Promise<PairScorer> {
  const encoder = await encoderOf(record, options);
  const scorer = new BiaffineScorer(weights, LIMITS.bunsetsu);
  function scoreGroup(sentences: readonly Sentence[]): Float32Array[] {
    const texts = sentences.map(encodedText);
    // With two bunsetsu there is nothing to choose.
    const wanted = texts.filter((text, at) => sentences[at].bunsetsu.length > 2 && !known?.has(text));
    const fresh = new Map(
      encoder.encode(wanted).map(({ ends, values }, at) => [wanted[at], { ends, values: compress(values) }]),
    );
    return sentences.map((sentence, at) => {
      const { length } = sentence.bunsetsu;
      const scores = new Float32Array(length * length);
      if (length <= 2) return scores;
      writeBunsetsu(
        sentence,
        fresh.get(texts[at]) ?? known!.get(texts[at])!,
        record.width,
        scorer.inputs.values,
      );
      scorer.forward(length);
      for (let dependent = 0; dependent < length; dependent++)
        for (let head = dependent + 1; head < length; head++)
          scores[dependent * length + head] = scorer.score(dependent, head);
      return scores;
    });
  }
  return (sentences) =>
    sentences.flatMap((_, at) => (at % GROUP === 0 ? scoreGroup(sentences.slice(at, at + GROUP)) : []));
}
