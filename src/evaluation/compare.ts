/* Several models on one treebank: their scores, paired tests and disagreements. */
import { KakariError, type Place } from '../base/errors.js';
import type { Model } from '../model/model.js';
import type { Scores } from '../model/scores.js';
import type { Corpus } from '../treebank/corpus.js';
import { textOf } from '../sentence/sentence.js';
import { parseCorpus, scoreAttempts, type Attempt, type EvaluateOptions } from './evaluate.js';
import { mcNemar } from './mcnemar.js';
import { spansOf, textAt } from './scorecard.js';

export interface NamedModel {
  readonly name: string;
  readonly model: Model;
}

/** Two models on the same links. `first` and `second` are places in `Comparison.models`. */
export interface PairedTest {
  readonly first: number;
  readonly second: number;
  /** How many links that model alone has right. */
  readonly onlyFirst: number;
  readonly onlySecond: number;
  /** By McNemar's exact test, with no correction for the number of pairs. */
  readonly p: number;
}

export interface DisputedLink {
  /** The dependent's place among the gold bunsetsu. */
  readonly index: number;
  readonly dependent: string;
  readonly gold: string;
  /** For each model. `head` is null where the model made no such bunsetsu, or made it a root. */
  readonly answers: readonly { readonly head: string | null; readonly right: boolean }[];
}

export interface Difference extends Place {
  readonly id?: string;
  readonly text: string;
  readonly links: readonly DisputedLink[];
}

export interface Comparison {
  readonly models: readonly { readonly name: string; readonly scores: Scores }[];
  readonly tests: readonly PairedTest[];
  /** The sentences in which the models choose different heads. */
  readonly differences: readonly Difference[];
}

/** Parses a treebank with each model, and sets the results side by side. */
export async function compareModels(
  models: readonly NamedModel[],
  corpus: Corpus,
  options: EvaluateOptions = {},
): Promise<Comparison> {
  if (models.length < 2) throw new KakariError('a comparison needs two models or more', 'Give -m for each');
  const parses: Attempt[][] = [];
  for (const { name, model } of models) {
    try {
      parses.push(await parseCorpus(model, corpus, options));
    } catch (error) {
      if (error instanceof KakariError) error.message = `with ${name}: ${error.message}`;
      throw error;
    }
  }
  const names = models.map(({ name }) => name);
  return compareAttempts(names, parses, options.from === 'morphemes');
}

/** `parses` holds each model's attempts at the same sentences. */
export function compareAttempts(
  names: readonly string[],
  parses: readonly (readonly Attempt[])[],
  perMorpheme = false,
): Comparison {
  checkSameGold(names, parses);
  const differences = parses[0].flatMap((_, index) => differenceOf(parses.map((each) => each[index])) ?? []);
  const disputed = differences.flatMap(({ links }) => links);
  const only = (winner: number, loser: number): number =>
    disputed.filter(({ answers }) => answers[winner].right && !answers[loser].right).length;
  const tests: PairedTest[] = [];
  for (let first = 0; first < names.length; first++) {
    for (let second = first + 1; second < names.length; second++) {
      const [onlyFirst, onlySecond] = [only(first, second), only(second, first)];
      tests.push({ first, second, onlyFirst, onlySecond, p: mcNemar(onlyFirst, onlySecond) });
    }
  }
  const models = names.map((name, at) => ({ name, scores: scoreAttempts(parses[at], perMorpheme) }));
  return { models, tests, differences };
}

/** Carrying a treebank over to the tokenizer can move its boundaries, and then links cannot be paired. */
function checkSameGold(names: readonly string[], parses: readonly (readonly Attempt[])[]): void {
  const golds = parses.map((attempts) => JSON.stringify(attempts.map(({ gold }) => spansOf([gold]))));
  const odd = golds.findIndex((gold) => gold !== golds[0]);
  if (odd < 0) return;
  throw new KakariError(
    `${names[0]} and ${names[odd]} would be scored on different bunsetsu, since only one was trained with --retokenize`,
    'Score each with "kakari eval"',
  );
}

function differenceOf(attempts: readonly Attempt[]): Difference | undefined {
  const { gold } = attempts[0];
  const text = textOf(gold);
  const found = attempts.map(
    ({ parsed }) => new Map(spansOf(parsed).map((span) => [span.characters, span.head])),
  );
  const links = spansOf([gold]).flatMap(({ characters, head }, index): DisputedLink[] => {
    const chosen = found.map((heads) => heads.get(characters));
    if (head === undefined || chosen.every((each) => each === chosen[0])) return [];
    const answers = chosen.map((each) => ({
      head: each === undefined ? null : textAt(text, each),
      right: each === head,
    }));
    return [{ index, dependent: textAt(text, characters), gold: textAt(text, head), answers }];
  });
  return links.length > 0 ? { id: gold.id, file: gold.file, line: gold.line, text, links } : undefined;
}
