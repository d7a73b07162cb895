/** Writes CaboCha's lattice, and MeCab's output, which is the same without the `*` lines. */
import { NO_HEAD, TAG_SETS, type Morpheme, type Sentence } from '../../sentence/sentence.js';
import { keyWords } from '../../sentence/word-classes.js';
import { MorphemeLines } from './morpheme-lines.js';
import type { Output } from '../io/writing/output-buffer.js';
import {
  escapeControls,
  streamingWriter,
  type Writer,
  type WriterOptions,
} from '../io/writing/base-writer.js';

const [SPACE, STAR, SLASH, LF] = Buffer.from(' */\n');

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
    const { start, end, head, type, confidence = 0, runnerUp = NO_HEAD } = sentence.bunsetsu[index];
    const words = keyWords(start, end, lines.classAt);
    output.byte(STAR).byte(SPACE).integer(index).byte(SPACE);
    output.integer(head).byte(type.charCodeAt(0)).byte(SPACE);
    output.integer(words.head - start).byte(SLASH);
    output.integer(words.func - start).byte(SPACE);
    const rank = index === 0 ? rankColumn(sentence) : '';
    // A student must read back the very number that its teacher gave.
    if (runnerUp !== NO_HEAD) output.ascii(`${confidence}${rank}${rank ? ',' : ' '}runnerUp=${runnerUp}`);
    else output.probability(confidence, 6).ascii(rank);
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
