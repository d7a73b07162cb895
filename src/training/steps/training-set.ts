/* A classifier's examples, and their encoding as rows. */
import { KakariError } from '../../base/errors.js';
import type { IntList } from '../../base/int-list.js';
import { Analysis } from '../../features/analysis.js';
import type { Vectorizer } from '../../features/numbering/vectorizer.js';
import type { Extractor } from '../../features/feature-set.js';
import type { Dropout } from '../../learners/network/fit.js';
import type { Example } from '../../parsers/algorithm.js';
import type { Sentence } from '../../sentence/sentence.js';
import { CERTAIN } from '../../sparse/rows.js';
import type { StepContext } from './step.js';

/** A binary question, its features, and the answers that a gold sentence gives. */
export interface TrainingSet<Q> {
  readonly role: string;
  readonly weight: number;
  readonly degree: number;
  readonly cost: number;
  /** About how many of an SVM's examples become support vectors. */
  readonly supportShare?: number;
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
  /** In a teacher's sentence, the probability that an example's sign is right. Default: 1. */
  certainty?(sentence: Sentence, question: Q): number;
  features(vectorizer: Vectorizer): Extractor<Q>;
  examples(gold: Sentence): Iterable<Example<Q>>;
}

/** The share of a step's time that goes on making its examples. */
export const PREPARATION = 0.15;
/** Platt's sigmoid is fitted on about this many sentences, and on a tenth of the corpus at most. */
const CALIBRATION_SENTENCES = 600;
/** The corpus's size in features is guessed from this many sentences. */
const FORECAST_AFTER = 1000;
const COUNTED_SENTENCES = 1500;
/** In a larger corpus, a sentence's analysis costs less to make again than to keep. */
const MOST_REMEMBERED = 40_000;
/** Past this the examples of a corpus would not fit the solver's memory. */
export const MOST_FEATURE_ENTRIES = 800_000_000;
/** The time to write one feature of one example. */
export const ENTRY_SECONDS = 60e-9;

/** As many of a teacher's sentences as a training set takes, evenly spaced. */
export function labelledFor<Q>(
  { mostLabelled }: TrainingSet<Q>,
  { labelled }: Pick<StepContext, 'labelled'>,
  thinning = 1,
): Iterable<Sentence> {
  return labelled && mostLabelled
    ? labelled.every(thinning * Math.max(1, Math.ceil(labelled.count / mostLabelled)))
    : [];
}

/** About how many examples there are, from evenly spaced sentences. It numbers no word, so it changes no model. */
export function countExamples<Q>(
  trainingSet: TrainingSet<Q>,
  context: Pick<StepContext, 'analyses' | 'labelled'>,
): number {
  const { analyses, labelled } = context;
  const thinning = Math.ceil((analyses.length + (labelled?.count ?? 0)) / COUNTED_SENTENCES);
  const gold = analyses.filter((_, index) => index % thinning === 0).map(({ sentence }) => sentence);
  let count = 0;
  for (const sentence of [...gold, ...labelledFor(trainingSet, context, thinning)])
    count += [...trainingSet.examples(sentence)].length;
  return count * thinning;
}

/**
 * Adds the examples of a teacher's sentences, then the treebank's, to the vectorizer's rows. Those for
 * calibration come last: it returns their first row. `keep` is asked of each of the others, while it is the
 * last row, and may drop it.
 */
export async function addExamples<Q>(
  trainingSet: TrainingSet<Q>,
  vectorizer: Vectorizer,
  signs: IntList,
  { analyses, pause }: Pick<StepContext, 'analyses' | 'pause'>,
  labelled: Iterable<Sentence> = [],
  keep?: (start: number, sign: number) => boolean,
): Promise<number> {
  const extractor = trainingSet.features(vectorizer);
  let heldOut = false;
  const add = (analysis: Analysis, certainty?: TrainingSet<Q>['certainty']): void => {
    const { sentence } = analysis;
    const extract = extractor(analysis);
    for (const { question, positive } of trainingSet.examples(sentence)) {
      const start = vectorizer.rows.features.length;
      extract(question);
      const sure = certainty
        ? Math.max(1, Math.round(CERTAIN * (2 * certainty(sentence, question) - 1)))
        : CERTAIN;
      const sign = positive ? sure : -sure;
      if (keep && !heldOut && !keep(start, sign)) vectorizer.dropRow(start);
      else {
        vectorizer.endRow();
        signs.push(sign);
      }
    }
    if (analyses.length > MOST_REMEMBERED) analysis.forget();
    if (vectorizer.rows.features.length > MOST_FEATURE_ENTRIES) throw tooLarge(sentence);
  };
  let count = 0;
  for (const sentence of labelled) {
    add(new Analysis(sentence, vectorizer.lexicon), trainingSet.certainty);
    if (++count % 2048 === 0) await pause(0);
  }
  const every = trainingSet.calibrated
    ? Math.max(10, Math.ceil(analyses.length / CALIBRATION_SENTENCES))
    : Infinity;
  const before = vectorizer.rows.features.length;
  let heldOutFrom = 0;
  for (heldOut of [false, true]) {
    heldOutFrom = signs.length;
    for (let index = 0; index < analyses.length; index++) {
      if ((index % every === every - 1) !== heldOut) continue;
      add(analyses[index]);
      if (index === FORECAST_AFTER) reserveFor(vectorizer.rows.features, before, analyses.length / index);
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
