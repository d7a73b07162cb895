import type { FeatureSet } from './feature-set.js';
import { registerBoundaries } from './register-boundaries.js';
import { cabocha } from './sets/cabocha.js';
import { general } from './sets/general.js';
import { jdepp } from './sets/jdepp.js';
import { lean } from './sets/lean.js';
import { paper } from './sets/paper.js';
import { rich } from './sets/rich.js';
import { standard } from './sets/standard.js';
import { wide } from './sets/wide.js';

const registers: FeatureSet = { ...general, boundaries: registerBoundaries };

export const FEATURE_SETS = {
  general,
  rich,
  wide,
  lean,
  registers,
  paper,
  standard,
  cabocha,
  jdepp,
} satisfies Record<string, FeatureSet>;

export type FeatureSetName = keyof typeof FEATURE_SETS;
