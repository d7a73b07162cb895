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
