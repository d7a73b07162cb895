/* The measures of a parse against its gold tree. */
import type { Overlap, Scores, Tally } from '../model/scores.js';
import { LINK_TYPES, NO_HEAD, type Bunsetsu, type Sentence } from '../sentence/sentence.js';
import { isParticle } from '../sentence/word-classes.js';

const percent = (part: number, whole: number): number => (whole === 0 ? 0 : (100 * part) / whole);

export function tally(correct: number, total: number): Tally {
  return { correct, total, accuracy: percent(correct, total) };
}

function overlap(correct: number, gold: number, predicted: number): Overlap {
  const [precision, recall] = [percent(correct, predicted), percent(correct, gold)];
  return { correct, gold, predicted, precision, recall, f1: percent(2 * correct, gold + predicted) };
}

export const DISTANCES = ['1', '2', '3', '4-5', '6-9', '10+'] as const;

export function distanceOf(dependent: number, head: number): string {
  const distance = head - dependent;
  return DISTANCES[distance < 4 ? distance - 1 : distance < 6 ? 3 : distance < 10 ? 4 : 5];
}

function particleOf({ morphemes }: Sentence, { start, end }: Bunsetsu): string {
  return morphemes.slice(start, end).findLast(isParticle)?.surface ?? 'none';
}

interface Span {
  readonly characters: string;
  /** The characters of its head, unless it is a root. */
  readonly head?: string;
  readonly type: string;
}

/** The bunsetsu of consecutive sentences, by their character offsets. */
export function spansOf(sentences: readonly Sentence[]): Span[] {
  let offset = 0;
  return sentences.flatMap(({ morphemes, bunsetsu }) => {
    const offsets = [offset, ...morphemes.map(({ surface }) => (offset += surface.length))];
    const spans = bunsetsu.map(({ start, end }) => `${offsets[start]}-${offsets[end]}`);
    return bunsetsu.map(({ head, type }, at) => ({ characters: spans[at], head: spans[head], type }));
  });
}

/** The part of a sentence's text that a span's `characters` or `head` names. */
export function textAt(text: string, characters: string): string {
  return text.slice(...characters.split('-').map(Number));
}

/** Each morpheme links to the next one in its bunsetsu, or to the last morpheme of its bunsetsu's head. */
function morphemeLinks({ bunsetsu }: Sentence): { head: number; inside: boolean }[] {
  return bunsetsu.flatMap(({ start, end, head }) =>
    Array.from({ length: end - start }, (_, at) =>
      start + at + 1 < end
        ? { head: start + at + 1, inside: true }
        : { head: head === NO_HEAD ? NO_HEAD : bunsetsu[head].end - 1, inside: false },
    ),
  );
}

/** Counts the agreement of parses with gold trees. */
export class Scorecard {
  /** Correct, gold and predicted, by the measure's path in `Scores`. */
  private readonly counts = new Map<string, [number, number, number]>();

  /** A parser given raw text may split a sentence, so `parsed` is its pieces. */
  add(gold: Sentence, parsed: readonly Sentence[]): void {
    const found = new Map(spansOf(parsed).map((span) => [span.characters, span]));
    for (const { head, type } of found.values()) {
      this.count('bunsetsu', 0, 0, 1);
      if (head !== undefined) for (const measure of ['links', `types.${type}`]) this.count(measure, 0, 0, 1);
    }
    let perfect = true;
    spansOf([gold]).forEach(({ characters, head, type }, at, all) => {
      const match = found.get(characters);
      this.count('bunsetsu', Number(match !== undefined));
      if (head === undefined) return;
      const right = match?.head === head;
      const bunsetsu = gold.bunsetsu[at];
      perfect &&= right;
      const measures = ['links', `byDistance.${distanceOf(at, bunsetsu.head)}`, `byType.${type}`];
      measures.push(`byParticle.${particleOf(gold, bunsetsu)}`);
      if (at < all.length - 2) measures.push('dependencyB');
      for (const measure of measures) this.count(measure, Number(right));
      for (const measure of ['labelled', `types.${type}`])
        this.count(measure, Number(right && match.type === type));
    });
    if (gold.bunsetsu.length > 1) this.count('sentence', Number(perfect));
  }

  /** For a parse of the gold morphemes. */
  addMorphemes(gold: Sentence, parsed: Sentence): void {
    const found = morphemeLinks(parsed);
    morphemeLinks(gold).forEach(({ head, inside }, at) => {
      if (head === NO_HEAD) return;
      const [sameHead, sameType] = [found[at].head === head, found[at].inside === inside];
      this.count('morphemes.head', Number(sameHead));
      this.count('morphemes.type', Number(sameType));
      this.count('morphemes.both', Number(sameHead && sameType));
    });
  }

  /** Adds the counts behind other scores. */
  pool({ types, byDistance, byType, byParticle, morphemes, ...whole }: Scores): void {
    const add = (measure: string, score: Tally | Overlap): void =>
      'total' in score
        ? this.count(measure, score.correct, score.total)
        : this.count(measure, score.correct, score.gold, score.predicted);
    for (const [measure, score] of Object.entries(whole)) add(measure, score);
    for (const [group, scores] of Object.entries({ types, byDistance, byType, byParticle, morphemes })) {
      for (const [name, score] of Object.entries(scores ?? {})) add(`${group}.${name}`, score);
    }
  }

  scores(): Scores {
    const counts = (measure: string): [number, number, number] => this.counts.get(measure) ?? [0, 0, 0];
    const tallied = (measure: string): Tally => tally(counts(measure)[0], counts(measure)[1]);
    const group = <T>(
      name: string,
      keys: readonly string[],
      score: (measure: string) => T,
    ): Record<string, T> =>
      Object.fromEntries(
        keys.filter((key) => this.counts.has(`${name}.${key}`)).map((key) => [key, score(`${name}.${key}`)]),
      );
    const particles = [...this.counts.keys()]
      .filter((measure) => measure.startsWith('byParticle.'))
      .sort((a, b) => counts(b)[1] - counts(a)[1] || (a < b ? -1 : 1))
      .map((measure) => measure.slice('byParticle.'.length));
    const morphemes = group('morphemes', ['head', 'type', 'both'], tallied);
    return {
      dependency: tallied('links'),
      dependencyB: tallied('dependencyB'),
      sentence: tallied('sentence'),
      labelled: tallied('labelled'),
      links: overlap(...counts('links')),
      bunsetsu: overlap(...counts('bunsetsu')),
      types: group('types', LINK_TYPES, (measure) => overlap(...counts(measure))),
      byDistance: group('byDistance', DISTANCES, tallied),
      byType: group('byType', LINK_TYPES, tallied),
      byParticle: group('byParticle', particles, tallied),
      ...('head' in morphemes && { morphemes: morphemes as Scores['morphemes'] }),
    };
  }

  private count(measure: string, correct: number, gold = 1, predicted = 0): void {
    const [a, b, c] = this.counts.get(measure) ?? [0, 0, 0];
    this.counts.set(measure, [a + correct, b + gold, c + predicted]);
  }
}

/** The scores of several test sets taken as one. */
export function poolScores(all: readonly Scores[]): Scores {
  const scorecard = new Scorecard();
  for (const scores of all) scorecard.pool(scores);
  return scorecard.scores();
}
