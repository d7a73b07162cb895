/* Drops each network's rarest features, which are most of its size and of its time to open. */
import { keepFeatures } from '../src/features/numbering/dictionary.js';
import type { Classifier } from '../src/model/model.js';
import type { Classifiers } from './learn.js';

/** Features are numbered by falling frequency. More links would take `kakari-parser` past 35 MB. */
const FEATURES: Record<string, number> = { boundaries: 50_000, links: 37_000 };
const TYPE_FEATURES = 30_000;

function keepFirst(classifier: Classifier, most: number): Classifier {
  const { machine } = classifier;
  if (machine.kind !== 'network') return classifier;
  const dimension = Math.min(most, classifier.dictionary.templates.length);
  const kept = new Int32Array(dimension).map((_, id) => id);
  const { dictionary } = keepFeatures(classifier.dictionary, kept);
  const [hidden, direct] = [
    machine.hidden.slice(0, dimension * machine.units),
    machine.direct.slice(0, dimension),
  ];
  return { ...classifier, dictionary, machine: { ...machine, hidden, direct } };
}

export function shrink(classifiers: Classifiers): Classifiers {
  const entries = Object.entries(classifiers).map(([role, classifier]) => {
    const isKept = role === 'links' && classifier.encoder;
    return [role, isKept ? classifier : keepFirst(classifier, FEATURES[role] ?? TYPE_FEATURES)];
  });
  return Object.fromEntries(entries);
}
