/* Drops a network's rarest features, which are most of its size and of its time to open. */
import { keepFeatures } from '../src/features/dictionary.js';
import type { Classifier } from '../src/model/model.js';

/** Features are numbered by falling frequency. */
const FEATURES = 30_000;

export function shrink(classifier: Classifier): Classifier {
  const { machine } = classifier;
  if (machine.kind !== 'network') return classifier;
  const dimension = Math.min(FEATURES, classifier.dictionary.templates.length);
  const kept = new Int32Array(dimension).map((_, id) => id);
  const { dictionary } = keepFeatures(classifier.dictionary, kept);
  return { ...classifier, dictionary, machine: { ...machine, direct: machine.direct.slice(0, dimension) } };
}
