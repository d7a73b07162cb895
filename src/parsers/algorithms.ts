import type { Algorithm } from './algorithm.js';
import { allPairs } from './all-pairs.js';
import { shiftReduce } from './shift-reduce.js';
import { tournament } from './tournament.js';

/** The parsers that put their questions to one classifier. */
export const ALGORITHMS = {
  tournament,
  'all-pairs': allPairs,
  'shift-reduce': shiftReduce,
} satisfies Record<string, Algorithm>;
