/* From batches of input to trees, for `kakari parse` and for a shard of a labelling. */
import { gather } from '../base/gather.js';
import type { ReadOptions } from '../formats/io/reading/read-sentences.js';
import type { Sentence } from '../sentence/sentence.js';
import { retokenizerFor } from '../treebank/retokenize.js';
import type { SentenceParser } from './sentence-parser.js';

export interface StreamOptions {
  readonly kBest?: number;
  /** Ignore the input's bunsetsu. */
  readonly rechunk?: boolean;
  /** Tokenize the input's morphemes again. */
  readonly retokenize?: boolean;
}

/** The trees a few at a time, in order. `reading` is how the batches are read. */
export async function* parseStream(
  parser: SentenceParser,
  batches: AsyncIterable<Sentence[]>,
  reading: ReadOptions,
  { kBest, rechunk, retokenize }: StreamOptions,
): AsyncGenerator<Sentence[]> {
  const tokenized = await retokenizerFor({ ...reading, retokenize });
  for await (const batch of gather(batches, parser.batchSize)) {
    const input = rechunk ? batch.map((sentence) => ({ ...sentence, bunsetsu: [] })) : batch;
    yield* parser.parseInPieces(tokenized(input), kBest);
  }
}
