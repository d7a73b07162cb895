/** CaboCha's lattice, and a tagger's output, which is the same without the `*` lines. */
import { excerpt } from '../../base/errors.js';
import type { Lines } from '../io/input/lines.js';
import { documentOf, sentenceIdOf } from '../knp/ids.js';
import { latticeMorpheme, taggerMorpheme } from './mecab.js';
import {
  integerAt,
  isEos,
  linkTypeOf,
  MorphemeReader,
  skipDigits,
  type Sink,
} from '../io/reading/base-reader.js';

const BUNSETSU = /^\*\s+(\d+)\s+(-?\d+)?([A-Z])?/;

/** The score, and the column after it. */
const SCORE = /^\S+\s+\S+\s+\S+\s+\d+\/\d+\s+(\S+)(?:.*\brunnerUp=([^\s,]*))?/;

const [SPACE, STAR] = Buffer.from(' *');

export class CabochaReader extends MorphemeReader {
  constructor(
    sink: Sink,
    private readonly readsProbabilities = false,
  ) {
    super(sink);
  }

  protected take(line: Lines): void {
    const { bytes, start } = line;
    if (bytes[start] === STAR && bytes[start + 1] === SPACE && !this.readsProbabilities) {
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
    // Janome prints a line break as a word, so that its tags start a line.
    else if (text !== '' && !text.startsWith('記号,空白,'))
      this.reject(`${excerpt(text)} is not a morpheme (surface, tab, features)`);
  }

  private takeBunsetsu(text: string): void {
    const [, index, head, type] = BUNSETSU.exec(text) ?? [];
    if (index === '0' && this.bunsetsu.length > 0) this.startSentence();
    if (Number(index) !== this.bunsetsu.length) {
      this.reject(`${excerpt(text)} should open bunsetsu ${this.bunsetsu.length}`);
    }
    this.addBunsetsu(Number(head), linkTypeOf(type));
    const [, score, runnerUp] = (this.readsProbabilities && SCORE.exec(text)) || [];
    // A score of 0 is what writers give to a link that has none.
    if (score && Number(score) !== 0) this.bunsetsu.at(-1)!.confidence = Number(score);
    if (runnerUp !== undefined) this.bunsetsu.at(-1)!.runnerUp = Number(runnerUp);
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
