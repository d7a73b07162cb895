/* Drops each network's rarest features, which are most of its size and of its time to open. */
import { keepFeatures } from '../src/features/numbering/dictionary.js';
import type { Classifier } from '../src/model/model.js';
import type { Classifiers } from './learn.js';

/** Features are numbered by falling frequency. The links' learners set limits of their own. */
const FEATURES = { boundaries: 50_000, types: 30_000 };

function keepFirst(classifier: Classifier, most: number): Classifier {
  const { machine } = classifier;
  if (machine.kind !== 'network') return classifier;
  const dimension = Math.min(most, classifier.dictionary.templates.length);
  const kept = new Int32Array(dimension).map((_, id) => id);
  const { dictionary } = keepFeatures(classifier.dictionary, kept);
  return { ...classifier, dictionary, machine: { ...machine, direct: machine.direct.slice(0, dimension) } };
}

export function shrink(classifiers: Classifiers): Classifiers {
  const entries = Object.entries(classifiers).map(([role, classifier]) => [
    role,
    role === 'links'
      ? classifier
      : keepFirst(classifier, role === 'boundaries' ? FEATURES.boundaries : FEATURES.types),
  ]);
  return Object.fromEntries(entries);
}
