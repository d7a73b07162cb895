/** CaboCha's lattice, and a tagger's output, which is the same without the `*` lines. */
import { excerpt } from '../base/errors.js';
import type { Lines } from './input/lines.js';
import type { Sentence } from '../sentence/sentence.js';
import { documentOf, sentenceIdOf } from './knp-ids.js';
import { writerMemo } from '../sentence/morpheme.js';
import { latticeMorpheme, taggerMorpheme } from './mecab.js';
import type { Output } from './output.js';
import { integerAt, isEos, linkTypeOf, MorphemeReader, skipDigits } from './reader.js';
import { escapeControls, keyWordsOf, streamingWriter, type Writer, type WriterOptions } from './writer.js';

const BUNSETSU = /^\*\s+(\d+)\s+(-?\d+)?([A-Z])?/;

const [SPACE, STAR] = Buffer.from(' *');

export class CabochaReader extends MorphemeReader {
  protected take(line: Lines): void {
    const { bytes, start } = line;
    if (bytes[start] === STAR && bytes[start + 1] === SPACE) {
      const after = skipDigits(bytes, start + 2);
      const isNext = after > start + 2 && integerAt(bytes, start + 2, after) === this.bunsetsu.length;
      if (isNext && bytes[after] === SPACE && this.takeLink(bytes, after + 1)) return;
    }
    if (isEos(line)) return this.endSentence();
    const entry = this.bunsetsu.length > 0 ? latticeMorpheme(line) : taggerMorpheme(line);
    if (entry) this.addMorpheme(entry);
    else this.takeOther(line.text());
  }

  private takeOther(text: string): void {
    text = text.trim();
    if (text === 'EOS') this.endSentence();
    else if (text.startsWith('* ')) this.takeBunsetsu(text);
    else if (text.startsWith('#')) this.takeComment(text);
    else if (text !== '') this.reject(`${excerpt(text)} is not a morpheme (surface, tab, features)`);
  }

  private takeBunsetsu(text: string): void {
    const [, index, head, type] = BUNSETSU.exec(text) ?? [];
    if (index === '0' && this.bunsetsu.length > 0) this.startSentence();
    if (Number(index) !== this.bunsetsu.length) {
      this.reject(`${excerpt(text)} should open bunsetsu ${this.bunsetsu.length}`);
    }
    this.addBunsetsu(Number(head), linkTypeOf(type));
  }

  private takeComment(text: string): void {
    const sentenceId = sentenceIdOf(text);
    const document = /^#! DOC(?:ID\s+\d+)?\s+(.+)|^#! DOCATTR.*# newdoc id = ([^<]+)/.exec(text);
    const id = /^#!? (?:DOCATTR.*# )?sent_id = ([^<]+)/.exec(text)?.[1] ?? sentenceId;
    if (!document && id === undefined) return;
    if (this.hasBegun) this.startSentence();
    if (id !== undefined) this.id = id;
    if (document) this.document = document[1] ?? document[2];
    else if (sentenceId !== undefined) this.document = documentOf(sentenceId);
  }
}

const morphemeLine = writerMemo(({ surface, feature }) =>
  Buffer.from(`${escapeControls(surface)}\t${escapeControls(feature)}\n`),
);

function morphemeLines({ morphemes }: Sentence, output: Output, start = 0, end = morphemes.length): void {
  for (let index = start; index < end; index++) output.bytes(morphemeLine(morphemes[index]));
}

/** The column where CaboCha prints a bunsetsu's features, so its readers expect and skip it. */
function rankColumn({ rank, probability }: Sentence): string {
  if (rank === undefined) return '';
  return ` rank=${rank}${probability === undefined ? '' : `,probability=${probability.toPrecision(6)}`}`;
}

function lattice(sentence: Sentence, output: Output): void {
  if (sentence.bunsetsu.length === 0) return morphemeLines(sentence, output);
  for (let index = 0; index < sentence.bunsetsu.length; index++) {
    const { start, end, head, type, confidence = 0 } = sentence.bunsetsu[index];
    const words = keyWordsOf(sentence, index);
    output.ascii('* ').integer(index).ascii(' ').integer(head).ascii(type).ascii(' ');
    output
      .integer(words.head - start)
      .ascii('/')
      .integer(words.func - start)
      .ascii(' ');
    output
      .probability(confidence, 6)
      .ascii(index === 0 ? rankColumn(sentence) : '')
      .ascii('\n');
    morphemeLines(sentence, output, start, end);
  }
}

function writerOf(body: (sentence: Sentence, output: Output) => void, { comments }: WriterOptions): Writer {
  let document: string | undefined;
  return streamingWriter((sentence, output) => {
    if (comments) {
      if (sentence.document && sentence.document !== document) output.text(`#! DOC\t${sentence.document}\n`);
      if (sentence.id) output.text(`#! sent_id = ${sentence.id}\n`);
      document = sentence.document;
    }
    body(sentence, output);
    output.ascii('EOS\n');
  });
}

export function cabochaWriter(options: WriterOptions): Writer {
  return writerOf(lattice, options);
}

export function mecabWriter(options: WriterOptions): Writer {
  return writerOf(morphemeLines, options);
}
