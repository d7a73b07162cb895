import { readSentences, type ReadOptions } from './read.js';
import type { Sentence } from './sentence.js';
import type { Writer } from './write.js';

export interface ConvertOptions extends ReadOptions {
  /** Applied to each sentence before it is written. */
  change?(sentence: Sentence): Sentence;
}

/** Streams sources into one output. Trees pass through as they are, sound or not. */
export async function* convert(
  sources: readonly string[],
  writer: Writer,
  { change, ...options }: ConvertOptions = {},
): AsyncGenerator<string> {
  yield writer.open;
  for await (const batch of readSentences(sources, options)) {
    let text = '';
    for (const sentence of batch) text += writer.sentence(change ? change(sentence) : sentence);
    yield text;
  }
  yield writer.close;
}
