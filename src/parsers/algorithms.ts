import type { Algorithm } from './algorithm.js';
import { allPairs } from './all-pairs.js';
import { bilateral } from './bilateral.js';
import { cascaded } from './cascaded.js';
import { mst } from './mst.js';
import { preference } from './preference.js';
import { shiftReduce } from './shift-reduce.js';
import { tournament } from './tournament.js';

/** The parsers that put their questions to one classifier. */
export const ALGORITHMS = {
  tournament,
  'all-pairs': allPairs,
  'shift-reduce': shiftReduce,
  cascaded,
  preference,
  bilateral,
  mst,
} satisfies Record<string, Algorithm>;

/** The parsers that do more than put questions to one classifier. */
const COMPOUND_NAMES = ['combination', 'single-scan', 'committee'] as const;
export type CompoundName = (typeof COMPOUND_NAMES)[number];

export type AlgorithmName = keyof typeof ALGORITHMS | CompoundName;
export const ALGORITHM_NAMES = [...Object.keys(ALGORITHMS), ...COMPOUND_NAMES] as AlgorithmName[];

/** The algorithm of that name, if it puts its questions to one classifier. */
export function simpleAlgorithm(name: AlgorithmName): Algorithm | undefined {
  return (ALGORITHMS as Record<string, Algorithm>)[name];
}
