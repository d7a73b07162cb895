/** CaboCha's lattice, and MeCab's output, which is the same without the `*` lines. */
import type { Sentence } from '../sentence.js';
import { morphemeOfFields, PARTS_OF_SPEECH, tagSetOfLayout, tagSetOfPos } from '../tag-sets.js';
import { splitCsv } from './csv.js';
import { documentOf, sentenceIdOf } from './knp-ids.js';
import { composeKana, detach, Entry, Lexicon, perMorpheme } from './lexicon.js';
import { excerpt, linkTypeOf, MorphemeReader } from './reader.js';
import { escapeControls, isSpace, keyWordsOf, streamingWriter, unescapeControls } from './writer.js';
import type { Writer, WriterOptions } from './writer.js';

const MORPHEME = /^([^\t]+)\t([^\t,]+,[^\t]*)/;
const BUNSETSU = /^\*\s+(\d+)\s+(-?\d+)?([A-Z])?/;

function parseMorpheme(line: string): Entry | undefined {
  const match = MORPHEME.exec(composeKana(line));
  if (!match) return undefined;
  const feature = match[2].replace(/(?<![ ,]) +$/, '');
  const fields = splitCsv(feature);
  const surface = isSpace({ pos: fields[0], subpos: fields[1] }) ? unescapeControls(match[1]) : match[1];
  const proves = PARTS_OF_SPEECH.has(fields[0]) ? tagSetOfPos(fields) : undefined;
  return new Entry(proves, tagSetOfLayout(fields), (tagSet) =>
    morphemeOfFields(surface, fields, tagSet, feature),
  );
}

const lexicon = new Lexicon(parseMorpheme);

export function isMecabMorpheme(line: string): boolean {
  return PARTS_OF_SPEECH.has(MORPHEME.exec(line)?.[2].split(',')[0] ?? '');
}

export class CabochaReader extends MorphemeReader {
  protected take(text: string): void {
    const tab = text.indexOf('\t');
    if (tab > 0 && !text.startsWith('#! ')) {
      // Further columns hold named entities or long-unit words.
      const next = text.indexOf('\t', tab + 1);
      const entry = lexicon.lookUp(next < 0 ? text : text.slice(0, next));
      if (entry) return this.addMorpheme(entry);
    }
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
    if (id !== undefined) this.id = detach(id);
    if (document) this.document = detach(document[1] ?? document[2]);
    else if (sentenceId !== undefined) this.document = documentOf(sentenceId);
  }
}

const morphemeLine = perMorpheme(({ surface, feature }) =>
  detach(`${escapeControls(surface)}\t${escapeControls(feature)}\n`),
);

function morphemeLines({ morphemes }: Sentence, start = 0, end = morphemes.length): string {
  let lines = '';
  for (let index = start; index < end; index++) lines += morphemeLine(morphemes[index]);
  return lines;
}

/** The column where CaboCha prints a bunsetsu's features, so its readers expect and skip it. */
function rankColumn({ rank, probability }: Sentence): string {
  if (rank === undefined) return '';
  return ` rank=${rank}${probability === undefined ? '' : `,probability=${probability.toPrecision(6)}`}`;
}

/** `toFixed(6)` for a probability, at a fraction of its cost. */
function sixDecimals(probability: number): string {
  const millionths = Math.round(probability * 1e6);
  return millionths >= 1e6 ? '1.000000' : `0.${String(1e6 + millionths).slice(1)}`;
}

function lattice(sentence: Sentence): string {
  if (sentence.bunsetsu.length === 0) return morphemeLines(sentence);
  let lines = '';
  for (let index = 0; index < sentence.bunsetsu.length; index++) {
    const { start, end, head, type, confidence } = sentence.bunsetsu[index];
    const words = keyWordsOf(sentence, index);
    const score = confidence ? sixDecimals(confidence) : '0.000000';
    const rank = index === 0 ? rankColumn(sentence) : '';
    lines += `* ${index} ${head}${type} ${words.head - start}/${words.func - start} ${score}${rank}\n`;
    lines += morphemeLines(sentence, start, end);
  }
  return lines;
}

function writerOf(body: (sentence: Sentence) => string, { comments }: WriterOptions): Writer {
  let document: string | undefined;
  return streamingWriter((sentence) => {
    let header = '';
    if (comments) {
      if (sentence.document && sentence.document !== document) header += `#! DOC\t${sentence.document}\n`;
      if (sentence.id) header += `#! sent_id = ${sentence.id}\n`;
      document = sentence.document;
    }
    return `${header}${body(sentence)}EOS\n`;
  });
}

export function cabochaWriter(options: WriterOptions): Writer {
  return writerOf(lattice, options);
}

export function mecabWriter(options: WriterOptions): Writer {
  return writerOf(morphemeLines, options);
}
