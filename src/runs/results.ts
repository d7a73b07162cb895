/* What a cross-validation or a sweep found. No times are in it, so it is the same wherever it ran. */
import { poolScores } from '../evaluation/scorecard.js';
import type { Scores, Tally } from '../model/scores.js';
import type { Settings } from '../model/settings.js';
import type { GridPoint } from './plan.js';

/** The mean of the folds' accuracies, and their sample standard deviation. */
export interface Spread {
  readonly mean: number;
  readonly deviation: number;
}

export interface CrossValidation {
  readonly settings: Settings;
  readonly folds: readonly { readonly fold: number; readonly dependency: Tally; readonly sentence: Tally }[];
  readonly dependency: Spread;
  readonly sentence: Spread;
  /** All the folds' sentences scored as one test set. */
  readonly pooled: Scores;
}

export interface SweepRow {
  readonly rank: number;
  readonly values: GridPoint;
  /** Pooled over the folds, or on the dev corpus. */
  readonly dependency: Tally;
  readonly sentence: Tally;
  /** Of dependency accuracy over the folds. */
  readonly deviation?: number;
}

export interface Sweep {
  /** Absent when scored on a dev corpus. */
  readonly folds?: number;
  /** By dependency accuracy, then sentence accuracy, then the order of the grid. */
  readonly ranking: readonly SweepRow[];
  /** The winner's. */
  readonly settings: Settings;
}

function spreadOf(folds: readonly Scores[], measure: 'dependency' | 'sentence'): Spread {
  const values = folds.map((scores) => scores[measure].accuracy);
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, deviation: Math.sqrt(squares / (values.length - 1)) };
}

export function crossValidationOf(settings: Settings, folds: readonly Scores[]): CrossValidation {
  return {
    settings,
    folds: folds.map(({ dependency, sentence }, index) => ({ fold: index + 1, dependency, sentence })),
    dependency: spreadOf(folds, 'dependency'),
    sentence: spreadOf(folds, 'sentence'),
    pooled: poolScores(folds),
  };
}

export function sweepOf(
  candidates: readonly { values: GridPoint; settings: Settings; scores: readonly Scores[] }[],
  folds?: number,
): Sweep {
  const ranked = candidates
    .map((candidate) => ({ ...candidate, pooled: poolScores(candidate.scores) }))
    .sort(
      ({ pooled: a }, { pooled: b }) =>
        b.dependency.accuracy - a.dependency.accuracy || b.sentence.accuracy - a.sentence.accuracy,
    );
  const ranking = ranked.map(({ values, scores, pooled: { dependency, sentence } }, index) => ({
    rank: index + 1,
    values,
    dependency,
    sentence,
    ...(folds && { deviation: spreadOf(scores, 'dependency').deviation }),
  }));
  return { ...(folds && { folds }), ranking, settings: ranked[0].settings };
}
