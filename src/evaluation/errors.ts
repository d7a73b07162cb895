/* A model's scores with their confidence intervals, and the links that it gets wrong. */
import type { Place } from '../base/errors.js';
import type { Model } from '../model/model.js';
import type { Scores } from '../model/scores.js';
import { textOf } from '../sentence/sentence.js';
import type { Corpus } from '../treebank/corpus.js';
import { parseCorpus, scoreAttempts, type Attempt, type EvaluateOptions } from './evaluate.js';
import { clusteredInterval, type Interval } from './interval.js';
import { spansOf, textAt } from './scorecard.js';

export interface WrongLink extends Place {
  readonly id?: string;
  /** The sentence's place in the corpus, and the dependent's among its gold bunsetsu, from 0. */
  readonly sentence: number;
  readonly index: number;
  readonly text: string;
  readonly dependent: string;
  readonly gold: string;
  /** Null where the parser made no such bunsetsu, or made it a root. */
  readonly parsed: string | null;
  /** The parser's, in its own link. */
  readonly confidence?: number;
}

export interface ErrorAnalysis {
  readonly scores: Scores;
  readonly intervals: Readonly<Record<'dependency' | 'dependencyB' | 'labelled' | 'sentence', Interval>>;
  /** The most confident first, since those are often the treebank's own faults. */
  readonly errors: readonly WrongLink[];
}

/** With fewer documents than this, their spread says little, and sentences are the clusters. */
const FEWEST_DOCUMENTS = 20;

export async function analyseErrors(
  model: Model,
  corpus: Corpus,
  options: EvaluateOptions = {},
): Promise<ErrorAnalysis> {
  return analyseAttempts(await parseCorpus(model, corpus, options), options.from === 'morphemes');
}

export function analyseAttempts(attempts: readonly Attempt[], perMorpheme = false): ErrorAnalysis {
  return { ...scoreWithIntervals(attempts, perMorpheme), errors: errorsOf(attempts) };
}

export function errorsOf(attempts: readonly Attempt[]): WrongLink[] {
  return attempts.flatMap(wrongLinks).sort((a, b) => (b.confidence ?? -1) - (a.confidence ?? -1));
}

export function scoreWithIntervals(
  attempts: readonly Attempt[],
  perMorpheme = false,
): Omit<ErrorAnalysis, 'errors'> {
  const clusters = clustersOf(attempts).map((cluster) => scoreAttempts(cluster));
  const interval = (measure: keyof ErrorAnalysis['intervals']): Interval =>
    clusteredInterval(clusters.map((scores) => scores[measure]));
  return {
    scores: scoreAttempts(attempts, perMorpheme),
    intervals: {
      dependency: interval('dependency'),
      dependencyB: interval('dependencyB'),
      labelled: interval('labelled'),
      sentence: interval('sentence'),
    },
  };
}

function clustersOf(attempts: readonly Attempt[]): Attempt[][] {
  const documents = new Map<string | number, Attempt[]>();
  attempts.forEach((attempt, index) => {
    const key = attempt.gold.document ?? index;
    (documents.get(key) ?? documents.set(key, []).get(key)!).push(attempt);
  });
  return documents.size < FEWEST_DOCUMENTS ? attempts.map((attempt) => [attempt]) : [...documents.values()];
}

function wrongLinks({ gold, parsed }: Attempt, sentence: number): WrongLink[] {
  const text = textOf(gold);
  const links = parsed.flatMap(({ bunsetsu }) => bunsetsu);
  const found = new Map(spansOf(parsed).map(({ characters, head }, at) => [characters, { head, at }]));
  return spansOf([gold]).flatMap(({ characters, head }, index): WrongLink[] => {
    const match = found.get(characters);
    if (head === undefined || match?.head === head) return [];
    const { file, line, id } = gold;
    const answer = {
      parsed: match?.head === undefined ? null : textAt(text, match.head),
      confidence: match && links[match.at].confidence,
    };
    return [
      {
        file,
        line,
        id,
        sentence,
        index,
        text,
        dependent: textAt(text, characters),
        gold: textAt(text, head),
        ...answer,
      },
    ];
  });
}
