/* What `--preset` and `--for` stand for. */
import type { PRESET_NAMES, TARGET_NAMES, TrainOptions } from './schema.js';

/** Options that stand in for those the user leaves out. */
type Defaults = Omit<TrainOptions, 'preset' | 'for'>;

const STUDENT = { algorithm: 'preference', learner: 'network', features: 'lexical', units: 256 } as const;

export const PRESETS: Record<(typeof PRESET_NAMES)[number], Defaults> = {
  fast: { features: 'rich', learner: 'network', maxEpochs: 6, linkTypes: false, compile: true },
  student: STUDENT,
  'small-student': { algorithm: 'preference', learner: 'network', features: 'lean', linkTypes: false },
  best: {
    algorithm: 'committee',
    beam: 1,
    members: [
      { algorithm: 'tournament' },
      { algorithm: 'preference', learner: 'network', units: 128 },
      STUDENT,
    ],
  },
};

/** What each parser can run once the model is exported to it. */
export const TARGET_DEFAULTS: Record<(typeof TARGET_NAMES)[number], Defaults> = {
  cabocha: { algorithm: 'shift-reduce', features: 'cabocha', degree: 2, chunker: false, linkTypes: false },
  jdepp: { algorithm: 'shift-reduce', features: 'jdepp', degree: 2, beam: 1, linkTypes: false },
};
