/* How many epochs each of a model's classifiers may take. */
import type { Settings } from '../../model/settings.js';
import { algorithmDefaults, ENCODER_DEFAULTS } from './algorithm-rules.js';
import { PRESETS } from './presets.js';

export const LEARNER_EPOCHS = { svm: 30, network: 10 } as const;

/**
 * The most epochs for the chunker or a link type, which `learner` learns. `maxEpochs` limits them too, unless it
 * is only the links' default: an SVM needs more than the few passes that suit a network or an online parser.
 */
export function epochsBesideLinks(settings: Settings, learner: Settings['learner']): number {
  const { features, encoder, members, maxEpochs } = settings;
  const links = encoder && !members ? ENCODER_DEFAULTS : algorithmDefaults(settings);
  const { fast } = PRESETS;
  const isFast = !encoder && settings.learner === fast.learner && features === fast.features;
  const isDefault =
    maxEpochs === (links.maxEpochs ?? LEARNER_EPOCHS[settings.learner]) ||
    (isFast && maxEpochs === fast.maxEpochs);
  return isDefault ? LEARNER_EPOCHS[learner] : maxEpochs;
}
