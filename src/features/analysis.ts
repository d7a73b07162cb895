/* A sentence's words and bunsetsu as symbols, for the feature sets. */
import type { Sentence } from '../sentence/sentence.js';
import { keyWords } from '../sentence/word-classes.js';
import type { Lexicon, Word } from './words/lexicon.js';

/** What the feature sets know about a bunsetsu. Numbers that are not counts are symbols. */
export interface BunsetsuSummary {
  readonly head: Word;
  readonly func: Word;
  readonly first: Word;
  /** Its last word that is not punctuation or a bracket. */
  readonly last: Word;
  /** The word before the head word, if the bunsetsu has one. */
  readonly beforeHead: Word | undefined;
  /** Its function words, joined. */
  readonly tail: number;
  /** Its functional form, with its comma if it has one. */
  readonly ending: number;
  /** The surfaces of its punctuation and brackets, of its particles, and of its case particles. */
  readonly marks: readonly number[];
  readonly particles: readonly number[];
  readonly cases: readonly number[];
  readonly comma: boolean;
  readonly predicate: boolean;
  /** Opening brackets less closing ones. */
  readonly brackets: number;
  /** Its words are `words.slice(start, end)`; the head word is `words[headAt]`. */
  readonly start: number;
  readonly headAt: number;
  readonly end: number;
}

/** A sentence in symbols. It knows the bunsetsu's spans and nothing of their heads. */
export class Analysis {
  private known?: readonly Word[];
  private summarised?: readonly BunsetsuSummary[];
  private deriver?: unknown;
  private derivation?: unknown;

  constructor(
    readonly sentence: Sentence,
    readonly lexicon: Lexicon,
  ) {}

  get words(): readonly Word[] {
    return (this.known ??= this.sentence.morphemes.map(this.lexicon.word));
  }

  /** What `derive` makes of it, kept until another function is given. */
  derived<T>(derive: (analysis: Analysis) => T): T {
    if (this.deriver !== derive) {
      this.derivation = derive(this);
      this.deriver = derive;
    }
    return this.derivation as T;
  }

  get summaries(): readonly BunsetsuSummary[] {
    return (this.summarised ??= this.sentence.bunsetsu.map(({ start, end }) => summary(this, start, end)));
  }

  /** Drops the summaries and what was derived. In a large batch, making them again costs less than keeping them alive. */
  forget(): void {
    this.summarised = this.deriver = this.derivation = undefined;
  }
}

const NONE: readonly number[] = [];

const append = (list: readonly number[], symbol: number): number[] =>
  list === NONE ? [symbol] : [...list, symbol];

function summary({ words, lexicon }: Analysis, start: number, end: number): BunsetsuSummary {
  const { head, func } = keyWords(start, end, (index) => words[index].wordClass);
  let marks = NONE;
  let particles = NONE;
  let cases = NONE;
  let last = words[head];
  let tail = 0;
  let brackets = 0;
  let comma = false;
  let predicate = false;
  for (let index = start; index < end; index++) {
    const word = words[index];
    if (word.mark !== undefined) marks = append(marks, word.surface);
    if (word.particle) particles = append(particles, word.surface);
    if (word.caseParticle) cases = append(cases, word.surface);
    if (word.mark === 'open') brackets++;
    if (word.mark === 'close') brackets--;
    if (index < head) continue;
    comma ||= word.mark === 'comma';
    predicate ||= word.predicate || (word.wordClass === 'function' && word.conjugates);
    if (word.wordClass === 'symbol' || index === head) continue;
    tail = last === words[head] ? word.surface : lexicon.join(tail, word.surface);
    last = word;
  }
  const { functionalForm } = words[func];
  return {
    head: words[head],
    func: words[func],
    first: words[start],
    last,
    beforeHead: head > start ? words[head - 1] : undefined,
    tail,
    ending: comma ? lexicon.join(functionalForm, 1) : functionalForm,
    marks,
    particles,
    cases,
    comma,
    predicate,
    brackets,
    start,
    headAt: head,
    end,
  };
}
