/** Raw text: one or more sentences on each line. */
import type { Reader, Sink } from './reader.js';
import { linesOf, type Lines } from './input/lines.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import type { Sentence } from '../sentence/sentence.js';
import { splitSentences } from '../text/split.js';
import type { Tokenizer } from '../text/tokenizer.js';

export class TextReader implements Reader {
  constructor(
    private readonly sink: Pick<Sink, 'file' | 'sentence'>,
    private readonly tokenizer: Tokenizer,
  ) {}

  read(lines: Lines): void {
    while (lines.next()) this.readLine(lines.text(), lines.number);
  }

  readLine(text: string, line: number): void {
    const { file } = this.sink;
    let offset = 0;
    for (const sentence of splitSentences(text)) {
      if (sentence.length > LIMITS.sentenceCharacters) throw pastLimit('sentenceCharacters', { file, line });
      const morphemes = this.tokenizer.tokenize(sentence);
      this.sink.sentence({ tagSet: 'ipadic', morphemes, bunsetsu: [], file, line, offset });
      offset += sentence.length;
    }
  }

  end(): void {}
}

/** Sentences with IPADIC tags and no bunsetsu. An empty line gives a sentence with no morphemes. */
export function textToSentences(text: string, tokenizer: Tokenizer): Sentence[] {
  const sentences: Sentence[] = [];
  const reader = new TextReader({ sentence: (sentence) => sentences.push(sentence) }, tokenizer);
  linesOf(text).forEach((line, index) => reader.readLine(line, index + 1));
  return sentences;
}
