/* A cross-validation's or a sweep's results as a table and as CSV. */
import { formatCsv, formatTable, type Cell } from '../evaluation/table.js';
import type { CrossValidation, Sweep } from './results.js';

export interface RunResults {
  readonly cv?: CrossValidation;
  readonly sweep?: Sweep;
}

/** The dependency accuracy that stands for a run's final model. A sweep's is its winner's. */
export function accuracyOf({ cv, sweep }: RunResults): { value: number; on: string } | undefined {
  const folds = cv?.folds.length ?? sweep?.folds;
  const scores = cv?.pooled ?? sweep?.ranking[0];
  return scores && { value: scores.dependency.accuracy, on: folds ? `${folds} folds` : 'dev' };
}

type Percent = (value: number) => Cell;

function foldRows({ folds, dependency, sentence, pooled }: CrossValidation, percent: Percent): Cell[][] {
  const row = (name: Cell, scores: Pick<typeof pooled, 'dependency' | 'sentence'>): Cell[] => [
    name,
    percent(scores.dependency.accuracy),
    percent(scores.sentence.accuracy),
    scores.dependency.total,
    scores.sentence.total,
  ];
  return [
    ['fold', 'dependency', 'sentence', 'links', 'sentences'],
    ...folds.map((scores) => row(scores.fold, scores)),
    ['mean', percent(dependency.mean), percent(sentence.mean), '', ''],
    ['deviation', percent(dependency.deviation), percent(sentence.deviation), '', ''],
    row('pooled', pooled),
  ];
}

function sweepRows({ ranking, folds }: Sweep, percent: Percent): Cell[][] {
  return [
    ['rank', ...Object.keys(ranking[0].values), 'dependency', ...(folds ? ['deviation'] : []), 'sentence'],
    ...ranking.map(({ rank, values, dependency, deviation, sentence }) => [
      rank,
      ...Object.values(values),
      percent(dependency.accuracy),
      ...(deviation === undefined ? [] : [percent(deviation)]),
      percent(sentence.accuracy),
    ]),
  ];
}

function rowsOf({ cv, sweep }: RunResults, percent: Percent): Cell[][] {
  if (cv) return foldRows(cv, percent);
  return sweep ? sweepRows(sweep, percent) : [];
}

export function resultsTable(results: RunResults): string {
  return formatTable(rowsOf(results, (value) => value.toFixed(2)));
}

export function resultsCsv(results: RunResults): string {
  return formatCsv(rowsOf(results, (value) => Number(value.toFixed(4))));
}
