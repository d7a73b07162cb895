/* Checkpoints and queued runs of earlier releases must go on with the defaults that they began with. */
import type { Settings } from '../../model/settings.js';
import { resolveSettings, withoutUndefined } from './resolve.js';
import type { TrainOptions } from './schema.js';

const FIRST_BEST: TrainOptions = {
  algorithm: 'committee',
  members: [
    { algorithm: 'tournament' },
    { algorithm: 'tournament', features: 'wide' },
    { algorithm: 'all-pairs', features: 'wide' },
    { algorithm: 'all-pairs', features: 'wide', learner: 'network' },
  ],
};

const SECOND_BEST: TrainOptions = {
  algorithm: 'committee',
  beam: 1,
  members: [
    { algorithm: 'tournament' },
    { algorithm: 'tournament', learner: 'network' },
    { algorithm: 'tournament', features: 'wide', learner: 'network' },
  ],
};

/** What these options meant in the first release. */
export function formerOptions(given: TrainOptions = {}, featuresChosen = false): TrainOptions {
  const own = withoutUndefined(given);
  const { preset, ...rest } = own;
  const features = own.for || featuresChosen ? {} : { features: 'rich' as const };
  return preset === 'best' && !own.for ? { ...FIRST_BEST, ...features, ...rest } : { ...features, ...own };
}

/** What these options meant in each earlier release that could have started this run. */
export function formerSettings(given: TrainOptions, from?: Settings, hasTeacher = false): Settings[] {
  const { preset, ...rest } = withoutUndefined(given);
  const meanings = [
    // The first had neither teachers nor encoders.
    ...(hasTeacher || given.encoder || from?.encoder ? [] : [formerOptions(given, from !== undefined)]),
    ...(preset === 'best' ? [{ ...SECOND_BEST, ...rest }] : []),
  ];
  return meanings.map((options) => resolveSettings(options, from));
}
