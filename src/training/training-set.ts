/* A classifier's examples, and their encoding as rows. */
import { KakariError } from '../base/errors.js';
import type { IntList } from '../base/int-list.js';
import { Analysis } from '../features/analysis.js';
import type { Encoder } from '../features/encoder.js';
import type { Extractor } from '../features/feature-set.js';
import type { Dropout } from '../learners/network/fit.js';
import type { Example } from '../parsers/algorithm.js';
import type { Sentence } from '../sentence/sentence.js';
import { CERTAIN } from '../sparse/rows.js';
import type { StepContext } from './step.js';

/** A binary question, its features, and the answers that a gold sentence gives. */
export interface TrainingSet<Q> {
  readonly role: string;
  readonly weight: number;
  readonly degree: number;
  readonly cost: number;
  /** Features seen in fewer examples than this are dropped. */
  readonly minCount: number;
  /** In place of the run's. */
  readonly tolerance?: number;
  /** For a network, in place of the usual. */
  readonly dropout?: Dropout;
  /** Whether its scores will be read as probabilities. */
  readonly calibrated?: boolean;
  /** Whether a treebank with no positive example simply gives no classifier. */
  readonly optional?: boolean;
  /** The most of a teacher's sentences that it learns from. Default: none. */
  readonly mostLabelled?: number;
  /** In a teacher's sentence, the probability that an example's label is right. Default: 1. */
  certainty?(sentence: Sentence, question: Q): number;
  features(encoder: Encoder): Extractor<Q>;
  examples(gold: Sentence): Iterable<Example<Q>>;
}

/** The share of a step's time that goes on making its examples. */
export const PREPARATION = 0.15;
/** Platt's sigmoid is fitted on about this many sentences, and on a tenth of the corpus at most. */
const CALIBRATION_SENTENCES = 600;
/** The corpus's size in features is guessed from this many sentences. */
const FORECAST_AFTER = 1000;
/** Past this the examples of a corpus would not fit the solver's memory. */
const MOST_FEATURE_ENTRIES = 800_000_000;

/** As many of a teacher's sentences as a training set takes, evenly spaced. */
export function labelledFor<Q>(
  { mostLabelled }: TrainingSet<Q>,
  { labelled }: StepContext,
): Iterable<Sentence> {
  return labelled && mostLabelled
    ? labelled.every(Math.max(1, Math.ceil(labelled.count / mostLabelled)))
    : [];
}

/**
 * Adds the examples of a teacher's sentences, then the treebank's, to the encoder's rows. Those for
 * calibration come last: it returns their first row.
 */
export async function encodeExamples<Q>(
  trainingSet: TrainingSet<Q>,
  encoder: Encoder,
  labels: IntList,
  { analyses, pause }: Pick<StepContext, 'analyses' | 'pause'>,
  labelled: Iterable<Sentence> = [],
): Promise<number> {
  const extractor = trainingSet.features(encoder);
  const add = (analysis: Analysis, certainty?: TrainingSet<Q>['certainty']): void => {
    const { sentence } = analysis;
    const extract = extractor(analysis);
    for (const { question, positive } of trainingSet.examples(sentence)) {
      extract(question);
      encoder.endRow();
      const sure = certainty
        ? Math.max(1, Math.round(CERTAIN * (2 * certainty(sentence, question) - 1)))
        : CERTAIN;
      labels.push(positive ? sure : -sure);
    }
    if (encoder.rows.features.length > MOST_FEATURE_ENTRIES) throw tooLarge(sentence);
  };
  let count = 0;
  for (const sentence of labelled) {
    add(new Analysis(sentence, encoder.lexicon), trainingSet.certainty);
    if (++count % 2048 === 0) await pause(0);
  }
  const every = trainingSet.calibrated
    ? Math.max(10, Math.ceil(analyses.length / CALIBRATION_SENTENCES))
    : Infinity;
  const before = encoder.rows.features.length;
  let heldOutFrom = 0;
  for (const heldOut of [false, true]) {
    heldOutFrom = labels.length;
    for (let index = 0; index < analyses.length; index++) {
      if ((index % every === every - 1) !== heldOut) continue;
      add(analyses[index]);
      if (index === FORECAST_AFTER) reserveFor(encoder.rows.features, before, analyses.length / index);
      if (index % 2048 === 0 && !heldOut) await pause((0.6 * PREPARATION * index) / analyses.length);
    }
  }
  return heldOutFrom;
}

/** Makes room for the features since `start`, `times` over and some more, since each growth copies them all. */
function reserveFor(features: IntList, start: number, times: number): void {
  features.reserve(Math.min(Math.ceil(1.5 * times * (features.length - start)), MOST_FEATURE_ENTRIES / 8));
}

function tooLarge(sentence: Sentence): KakariError {
  const most = MOST_FEATURE_ENTRIES.toLocaleString('en-US');
  const remedy =
    'Train on a part with --size, use --learner network, or split the corpus with --algorithm committee --shards N';
  return new KakariError(`the examples up to here hold more than ${most} features in all`, remedy, sentence);
}
