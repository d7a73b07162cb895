/* What `--preset` and `--for` stand for. */
import type { PRESET_NAMES, TARGET_NAMES, TrainOptions } from './option-schema.js';

/** Options that stand in for those the user leaves out. */
type Defaults = Omit<TrainOptions, 'preset' | 'for'>;

export const PRESETS: Record<(typeof PRESET_NAMES)[number], Defaults> = {
  fast: { features: 'rich', learner: 'network', maxEpochs: 6, linkTypes: false, compile: true },
  best: {
    algorithm: 'committee',
    beam: 1,
    members: [
      { algorithm: 'tournament' },
      { algorithm: 'tournament', learner: 'network' },
      { algorithm: 'tournament', features: 'wide', learner: 'network' },
    ],
  },
};

/** What each parser can run once the model is exported to it. */
export const TARGET_DEFAULTS: Record<(typeof TARGET_NAMES)[number], Defaults> = {
  cabocha: { algorithm: 'shift-reduce', features: 'cabocha', degree: 2, chunker: false, linkTypes: false },
  jdepp: { algorithm: 'shift-reduce', features: 'jdepp', degree: 2, beam: 1, linkTypes: false },
};

/** `best` in version 0.1.0. */
export const FORMER_BEST: Defaults = {
  algorithm: 'committee',
  members: [
    { algorithm: 'tournament' },
    { algorithm: 'tournament', features: 'wide' },
    { algorithm: 'all-pairs', features: 'wide' },
    { algorithm: 'all-pairs', features: 'wide', learner: 'network' },
  ],
};
