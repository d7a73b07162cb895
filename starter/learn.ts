/* Trains one classifier at a time, so that each can have sentences of its own. */
import { mix } from '../src/base/random.js';
import { chooseEngine } from '../src/engines/choose.js';
import { chunkerFeatures } from '../src/model/chunker.js';
import { TYPE_TESTS } from '../src/model/link-typer.js';
import type { Classifier } from '../src/model/model.js';
import type { Settings } from '../src/model/settings.js';
import type { Morpheme, Sentence } from '../src/sentence/sentence.js';
import { markOf } from '../src/sentence/word-classes.js';
import { BOUNDARY_DROPOUT, stepsFor, typeTrainingSet } from '../src/training/classifiers.js';
import { networkStep } from '../src/training/steps/network.js';
import type { Step } from '../src/training/steps/step.js';
import { analyse } from '../src/training/tasks.js';
import type { Labels } from '../src/training/teacher.js';
import type { TrainingSet } from '../src/training/steps/training-set.js';

export type Classifiers = Record<string, Classifier>;

/** Rarer features would be most of the model's size, and of its time to open. */
const MIN_COUNT = 5;

async function learn(
  steps: readonly Step[],
  sentences: readonly Sentence[],
  settings: Settings,
  labelled?: Labels,
): Promise<Classifiers> {
  const { engine } = await chooseEngine({ engine: 'simd', threads: 1 });
  const analyses = analyse({ sentences, tagSet: 'ipadic' });
  const carryOn = async (): Promise<void> => {};
  const classifiers: Classifiers = {};
  for (const step of steps) {
    const classifier = await step.learn({
      analyses,
      labelled,
      settings,
      engine,
      pause: carryOn,
      epoch: carryOn,
    });
    if (classifier) classifiers[step.role] = classifier;
  }
  return classifiers;
}

/** A network that chooses among a dependent's candidates, and learns a teacher's doubts from `labelled`. */
export function learnLinks(
  sentences: readonly Sentence[],
  settings: Settings,
  labelled?: Labels,
): Promise<Classifiers> {
  const steps = stepsFor({ ...settings, chunker: false, linkTypes: false });
  return learn(steps, sentences, settings, labelled);
}

/** Of so many such boundaries, one is learnt. Most are never in doubt, and would only cost time. */
function thinning(left: Morpheme, right: Morpheme, cut: boolean): number {
  if (cut) return right.pos === '名詞' && (markOf(left) === 'comma' || /^[をは]$/.test(left.surface)) ? 3 : 1;
  if (markOf(right) === 'comma' || markOf(right) === 'period') return 8;
  if (left.pos === '動詞') return /^(た|て|ます|れる|いる)$/.test(right.lemma) ? 5 : 1;
  // One kana may be a piece of a word that the dictionary lacks, and then the particle may be one too.
  return left.pos === '名詞' && left.surface.length > 1 && /^[はがをのに]$/.test(right.surface) ? 8 : 1;
}

export function learnChunker(sentences: readonly Sentence[], settings: Settings): Promise<Classifiers> {
  let seen = 0;
  const trainingSet: TrainingSet<number> = {
    role: 'boundaries',
    weight: 1,
    degree: 2,
    cost: 0.0015,
    minCount: MIN_COUNT,
    dropout: BOUNDARY_DROPOUT,
    features: chunkerFeatures(settings),
    *examples({ morphemes, bunsetsu }) {
      for (const { start, end } of bunsetsu) {
        for (let at = Math.max(start, 1); at < end; at++) {
          const positive = at === start;
          if (mix(seen++) % thinning(morphemes[at - 1], morphemes[at], positive) === 0)
            yield { question: at, positive };
        }
      }
    },
  };
  return learn([networkStep(trainingSet)], sentences, settings);
}

export function learnTypes(sentences: readonly Sentence[], settings: Settings): Promise<Classifiers> {
  const steps = TYPE_TESTS.map(({ role, among, accepts }) =>
    networkStep(typeTrainingSet(settings, role, among, accepts)),
  );
  return learn(steps, sentences, settings);
}
