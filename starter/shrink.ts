/* Drops a classifier's rarest features, which are most of its size and of its time to open. */
import { keepFeatures } from '../src/features/dictionary.js';
import type { Classifier } from '../src/model/model.js';
import { renumber } from '../src/sparse/rows.js';

/** Features are numbered by falling frequency. An SVM's must stay under 65,536, to be stored in two bytes. */
const FEATURES = { kernel: 65_000, network: 30_000 };

export function shrink(classifier: Classifier): Classifier {
  const { machine } = classifier;
  if (machine.kind !== 'kernel' && machine.kind !== 'network') return classifier;
  const dimension = Math.min(FEATURES[machine.kind], classifier.dictionary.templates.length);
  const kept = new Int32Array(dimension).map((_, id) => id);
  const { dictionary, newIds } = keepFeatures(classifier.dictionary, kept);
  if (machine.kind === 'network')
    return { ...classifier, dictionary, machine: { ...machine, direct: machine.direct.slice(0, dimension) } };
  const support = { ...machine.support, dimension, rare: renumber(machine.support.rare, newIds) };
  return { ...classifier, dictionary, machine: { ...machine, support } };
}
