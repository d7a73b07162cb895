import type { FeatureSet } from './feature-set.js';
import { registerBoundaries } from './sets/registers/boundaries.js';
import { cabocha } from './sets/cabocha/links.js';
import { general } from './sets/general/links.js';
import { jdepp } from './sets/jdepp/links.js';
import { lean } from './sets/lean/links.js';
import { lexical } from './sets/lexical/links.js';
import { paper } from './sets/paper/links.js';
import { rich } from './sets/rich/links.js';
import { standard } from './sets/standard/links.js';
import { wide } from './sets/wide/links.js';

const registers: FeatureSet = { ...general, boundaries: registerBoundaries };

export const FEATURE_SETS = {
  general,
  rich,
  wide,
  lean,
  lexical,
  registers,
  paper,
  standard,
  cabocha,
  jdepp,
} satisfies Record<string, FeatureSet>;

export type FeatureSetName = keyof typeof FEATURE_SETS;
