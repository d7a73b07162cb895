/* Where an algorithm's options differ from those of an SVM over a feature set. */
import { KakariError } from '../../base/errors.js';
import { simpleAlgorithm } from '../../parsers/algorithms.js';
import { isRanker, type Settings } from '../../model/settings.js';
import { cascaded } from '../../parsers/cascaded.js';

type Defaults = Partial<Pick<Settings, 'learner' | 'degree' | 'cost' | 'maxEpochs' | 'dynamic'>>;

/** By degree from 1. */
const SINGLE_SCAN_COSTS = [0.03, 2e-3, 1e-4, 3e-6];

export const ENCODER_DEFAULTS: Defaults = { learner: 'network', dynamic: [], maxEpochs: 5 };

/** The defaults that an algorithm sets for itself. */
export function algorithmDefaults(
  settings: Pick<Settings, 'algorithm' | 'features'> & Partial<Pick<Settings, 'degree' | 'learner'>>,
): Defaults {
  const { algorithm, features, degree } = settings;
  if (isRanker(settings)) return { maxEpochs: 4 };
  if (algorithm === 'single-scan') return { cost: SINGLE_SCAN_COSTS[(degree ?? 3) - 1], dynamic: [] };
  if (algorithm === 'combination' && features === 'paper') return { dynamic: cascaded.dynamic };
  const online = simpleAlgorithm(algorithm)?.online;
  if (!online) return {};
  const own = degree ?? online.costs.length;
  return {
    degree: own,
    cost: online.costs[own - 1],
    maxEpochs: online.epochs,
    ...(algorithm === 'mst' && { dynamic: [] }),
  };
}

/** Refuses options that the algorithm could only ignore. */
export function checkAlgorithm(settings: Settings): Settings {
  const { algorithm, features, degree, dynamic } = settings;
  if (
    settings.encoder &&
    (algorithm !== 'all-pairs' || settings.learner !== 'network' || dynamic.length > 0)
  ) {
    throw new KakariError(
      'an encoder is read by an all-pairs network with no dynamic features',
      'Leave out --algorithm, --learner, --dynamic and --for, or give --preset best to add it to a committee',
    );
  }
  if (isRanker(settings)) return settings;
  if (settings.units)
    throw new KakariError(
      'only a preference network has a number of units to set',
      'Leave out --units, or give --preset student',
    );
  if (degree > (simpleAlgorithm(algorithm)?.online?.costs.length ?? Infinity)) {
    throw new KakariError(
      `the ${algorithm} parser has weights for features and their pairs, so its degree cannot be ${degree}`,
      'Give --degree 1 or 2',
    );
  }
  if (settings.learner === 'network' && (algorithm === 'single-scan' || simpleAlgorithm(algorithm)?.online))
    throw new KakariError(`the ${algorithm} parser cannot learn with a network`, 'Leave out --learner');
  if ((algorithm === 'mst' || algorithm === 'single-scan') && dynamic.length > 0)
    throw new KakariError(`the ${algorithm} parser has no dynamic features`, 'Leave out --dynamic');
  if (algorithm === 'single-scan' && (features === 'cabocha' || features === 'jdepp')) {
    throw new KakariError(
      `the ${features} features describe bunsetsu, and the single-scan parser works on morphemes`,
      'Give --features rich or paper',
    );
  }
  return settings;
}
