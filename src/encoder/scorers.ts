/* At parsing time: from sentences, through the encoder, to scores for boundaries and for links. */
import { BiaffineScorer, type Biaffine } from '../learners/network/biaffine.js';
import { LIMITS } from '../sentence/limits.js';
import type { Sentence } from '../sentence/sentence.js';
import { encodedText, writeBunsetsu, writeWords } from './bunsetsu-vectors.js';
import { findRecorded, type EncoderOptions, type PretrainedEncoder } from './encoder.js';
import type { EncoderRecord, EncoderScorers, VectorsByText } from './records.js';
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
/** Words that are scored together. */
const WORDS = 256;

/** `known` holds vectors that need not be computed again. */
export async function openScorers(
  { record, scorer: weights }: { readonly record: EncoderRecord; readonly scorer: Biaffine },
  boundaryWeights: Biaffine | undefined,
  { known, ...options }: EncoderOptions & { readonly known?: VectorsByText },
): Promise<EncoderScorers> {
  const encoder = await encoderOf(record, options);
  /** What the chunker read, kept for the links of the same sentences. */
  let chunked: VectorsByText = new Map();
  function vectorsOf(sentences: readonly Sentence[]): VectorsByText {
    const texts = new Set(sentences.map(encodedText));
    const found = new Map([...texts].map((text) => [text, known?.get(text) ?? chunked.get(text)]));
    const wanted = [...texts].filter((text) => !found.get(text));
    encoder.encode(wanted).forEach(({ ends, values }, at) => {
      found.set(wanted[at], { ends, values: compress(values) });
    });
    return found as VectorsByText;
  }

  const links = new BiaffineScorer(weights, LIMITS.bunsetsu);
  function scoreLinks(sentences: readonly Sentence[]): Float32Array[] {
    // With two bunsetsu there is nothing to choose.
    const vectors = vectorsOf(sentences.filter(({ bunsetsu }) => bunsetsu.length > 2));
    return sentences.map((sentence) => {
      const { length } = sentence.bunsetsu;
      const scores = new Float32Array(length * length);
      if (length <= 2) return scores;
      writeBunsetsu(sentence, vectors.get(encodedText(sentence))!, record.width, links.inputs.values);
      links.forward(length);
      for (let dependent = 0; dependent < length; dependent++)
        for (let head = dependent + 1; head < length; head++)
          scores[dependent * length + head] = links.score(dependent, head);
      return scores;
    });
  }
  const scorePairs = (sentences: readonly Sentence[]): Float32Array[] =>
    inGroups(sentences).flatMap(scoreLinks);
  if (!boundaryWeights) return { scorePairs };

  const words = new BiaffineScorer(boundaryWeights, WORDS);
  function scoreWords(sentence: Sentence): Float32Array {
    const scores = new Float32Array(Math.max(0, sentence.morphemes.length - 1));
    const vectors = chunked.get(encodedText(sentence))!;
    for (let first = 0; first < scores.length; first += WORDS - 1) {
      const count = Math.min(WORDS, sentence.morphemes.length - first);
      writeWords(sentence, first, count, vectors, record.width, words.inputs.values);
      words.forward(count);
      for (let at = 1; at < count; at++) scores[first + at - 1] = words.score(at - 1, at);
    }
    return scores;
  }
  function scoreBoundaries(sentences: readonly Sentence[]): Float32Array[] {
    chunked = new Map(inGroups(sentences).flatMap((group) => [...vectorsOf(group)]));
    return sentences.map(scoreWords);
  }
  return { scorePairs, scoreBoundaries };
}

const inGroups = (sentences: readonly Sentence[]): Sentence[][] =>
  sentences.flatMap((_, at) => (at % GROUP === 0 ? [sentences.slice(at, at + GROUP)] : []));
