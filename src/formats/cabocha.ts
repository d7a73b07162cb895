/** CaboCha's lattice, and a tagger's output, which is the same without the `*` lines. */
import { excerpt } from '../base/errors.js';
import type { Lines } from './input/lines.js';
import { TAG_SETS, type Morpheme, type Sentence } from '../sentence/sentence.js';
import { keyWords } from '../sentence/word-classes.js';
import { documentOf, sentenceIdOf } from './knp-ids.js';
import { latticeMorpheme, taggerMorpheme } from './mecab.js';
import { MorphemeLines } from './morpheme-lines.js';
import type { Output } from './output.js';
import { integerAt, isEos, linkTypeOf, MorphemeReader, skipDigits } from './reader.js';
import { escapeControls, streamingWriter, type Writer, type WriterOptions } from './writer.js';

const BUNSETSU = /^\*\s+(\d+)\s+(-?\d+)?([A-Z])?/;

const [SPACE, STAR, SLASH, LF] = Buffer.from(' */\n');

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

const lineOf = ({ surface, feature }: Morpheme): string =>
  `${escapeControls(surface)}\t${escapeControls(feature)}\n`;

const LINES = TAG_SETS.map((tagSet) => new MorphemeLines(tagSet, lineOf));

const linesOf = ({ tagSet, morphemes }: Sentence): MorphemeLines =>
  LINES[TAG_SETS.indexOf(tagSet)].open(morphemes);

function morphemeLines(sentence: Sentence, output: Output): void {
  linesOf(sentence).write(output, 0, sentence.morphemes.length);
}

/** The column where CaboCha prints a bunsetsu's features, so its readers expect and skip it. */
function rankColumn({ rank, probability }: Sentence): string {
  if (rank === undefined) return '';
  return ` rank=${rank}${probability === undefined ? '' : `,probability=${probability.toPrecision(6)}`}`;
}

function lattice(sentence: Sentence, output: Output): void {
  if (sentence.bunsetsu.length === 0) return morphemeLines(sentence, output);
  const lines = linesOf(sentence);
  for (let index = 0; index < sentence.bunsetsu.length; index++) {
    const { start, end, head, type, confidence = 0 } = sentence.bunsetsu[index];
    const words = keyWords(start, end, lines.classAt);
    output.byte(STAR).byte(SPACE).integer(index).byte(SPACE);
    output.integer(head).byte(type.charCodeAt(0)).byte(SPACE);
    output.integer(words.head - start).byte(SLASH);
    output.integer(words.func - start).byte(SPACE);
    output.probability(confidence, 6);
    if (index === 0) output.ascii(rankColumn(sentence));
    lines.write(output.byte(LF), start, end);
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
