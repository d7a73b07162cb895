/** Streams sources into one output. */
import { KakariError } from '../../base/errors.js';
import { nameOf } from './input/files.js';
import { readSentences, type ReadOptions } from './reading/read-sentences.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { Writer } from './writing/output-formats.js';

export interface ConvertOptions extends ReadOptions {
  /** Applied to each sentence before it is written. */
  change?(sentence: Sentence): Sentence;
}

/** Trees pass through as they are, sound or not. */
export async function* convert(
  sources: readonly string[],
  writer: Writer,
  { change, ...options }: ConvertOptions = {},
): AsyncGenerator<string | Uint8Array> {
  let empty = true;
  yield writer.open;
  for await (const batch of readSentences(sources, options)) {
    empty = false;
    yield writer.batch(change ? batch.map(change) : batch);
  }
  if (empty)
    throw new KakariError('there are no sentences to convert', 'Check the path', {
      file: sources.map(nameOf).join(', '),
    });
  yield writer.close;
}
