/* A training set's examples as an SVM's problem: all of them, or a weighted sample. */
import { KakariError } from '../../base/errors.js';
import { IntList } from '../../base/int-list.js';
import { Random } from '../../base/random.js';
import { makeProblem, type Problem } from '../../engines/problem.js';
import type { Dictionary } from '../../features/numbering/dictionary.js';
import { rankByCount, rankFeatures } from '../../features/numbering/ranking.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import { kernelMachineOf } from '../../learners/machine.js';
import * as sample from '../../learners/svm/sample.js';
import type { Classifier } from '../../model/model.js';
import type { Settings } from '../../model/settings.js';
import { expand } from '../../sparse/factored.js';
import { CERTAIN, countFeatures, keepRows, renumber, rowAt, type Rows } from '../../sparse/rows.js';
import type { StepContext } from './step.js';
import { addExamples, countExamples, labelledFor, PREPARATION, type TrainingSet } from './training-set.js';

export interface Prepared {
  readonly problem: Problem;
  readonly dictionary: Dictionary;
  /** Before identical ones were merged. */
  readonly examples: number;
  readonly sampled?: number;
  /** Whether it is the sample of a large corpus. */
  readonly isLarge?: boolean;
}

/** An earlier model's support vectors come first, and the examples for calibration last. */
interface Examples {
  readonly dictionary: Dictionary;
  readonly rows: Rows;
  readonly signs: Int32Array;
  /** The α of the first rows. */
  readonly start?: Float64Array;
  readonly heldOutFrom: number;
  /** How many there were, with those that have no row. */
  readonly count: number;
  /** In a sample: how many times each row counts, or 0. */
  readonly weights?: Float32Array;
  readonly isLarge?: boolean;
}

/** The pilot learns from about this many examples at most. */
export const PILOT_EXAMPLES = 500_000;
/** The pilot's own examples tell how many others will stay only roughly, so more are kept until the end. */
const SPARE = 1.1;

/** How many of so many examples an SVM learns from. The papers learn from every one. */
export function examplesLearnt({ maxExamples, features }: Settings, examples: number): number {
  const isSampled = examples > sample.MOST_UNSAMPLED && features !== 'paper';
  return Math.min(examples, maxExamples ?? (isSampled ? sample.sampleSize(examples) : examples));
}

export async function prepareProblem<Q>(
  trainingSet: TrainingSet<Q>,
  context: StepContext,
): Promise<Prepared> {
  const { settings, resume } = context;
  const expected = countExamples(trainingSet, context);
  const size = examplesLearnt(settings, expected);
  const ways = [
    () =>
      size < expected && expected > PILOT_EXAMPLES
        ? sampleInPassing(trainingSet, context, expected, size)
        : writeAll(trainingSet, context, () => settings.maxExamples ?? Infinity),
    // A checkpoint from before 0.2.0 is of another sample, or of all the examples.
    () => writeAll(trainingSet, context, (count) => settings.maxExamples ?? sample.sampleSize(count)),
    () => writeAll(trainingSet, context, () => Infinity),
  ];
  for (const way of ways) {
    const prepared = problemOf(trainingSet, await way());
    if (resume && resume.alpha.length !== prepared.problem.signs.length) continue;
    if (prepared.sampled) {
      const [kept, all] = [prepared.sampled, prepared.examples].map((count) => count.toLocaleString('en-US'));
      context.note?.(
        `learning from a weighted sample of ${kept} of the ${all} examples; --max-examples sets how many`,
      );
    }
    return prepared;
  }
  throw new KakariError('the checkpoint is of other examples', 'Delete it to start afresh');
}

async function writeAll<Q>(
  trainingSet: TrainingSet<Q>,
  context: StepContext,
  sizeFor: (examples: number) => number,
): Promise<Examples> {
  const all = await write(trainingSet, context, new Vectorizer(context.analyses[0].lexicon));
  const { dictionary, rows, signs, start, heldOutFrom: end, count } = all;
  const [first, size] = [start?.length ?? 0, sizeFor(count)];
  if (size >= end - first) return all;
  const options = { dimension: dictionary.templates.length, first, end, size, seed: context.settings.seed };
  const pause = (): Promise<void> => context.pause(0.6 * PREPARATION);
  return { ...all, weights: await sample.sampleExamples(rows, signs, { ...options, pause }) };
}

/**
 * A large corpus's examples are never all in memory. The pilot learns from evenly spaced sentences, and
 * then judges each example as it is written.
 */
async function sampleInPassing<Q>(
  trainingSet: TrainingSet<Q>,
  context: StepContext,
  expected: number,
  size: number,
): Promise<Examples> {
  const thinning = Math.ceil(expected / PILOT_EXAMPLES);
  const vectorizer = new Vectorizer(context.analyses[0].lexicon);
  const answers = new IntList();
  const pause = (): Promise<void> => context.pause(0);
  const analyses = context.analyses.filter((_, index) => index % thinning === 0);
  const labelled = labelledFor(trainingSet, context, thinning);
  await addExamples(trainingSet, vectorizer, answers, { analyses, pause }, labelled);
  const counts = countFeatures(vectorizer.rows.view(), vectorizer.index.size);
  const { dictionary, newIds } = rankByCount(vectorizer, counts, trainingSet.minCount);
  const random = new Random(context.settings.seed);
  const pilot = new sample.Pilot(dictionary.templates.length, random);
  const pilotRows = renumber(vectorizer.rows.view(), newIds);
  const known = await pilot.fit(pilotRows, answers.view(), { first: 0, end: answers.length, pause });
  const generous = sample.scaleFor(known, (SPARE * size * answers.length) / expected);
  vectorizer.rows.clear();

  const [odds, keptOdds, draws]: number[][] = [[], [], []];
  const row = new IntList();
  const kept = await write(trainingSet, context, vectorizer, (start, sign) => {
    const { items, length } = vectorizer.rows.features;
    row.length = 0;
    for (let at = start; at < length; at++)
      if (items[at] < newIds.length && newIds[items[at]] >= 0) row.push(newIds[items[at]]);
    const [each, draw] = [pilot.odds(row.items, 0, row.length, sign), random.next()];
    odds.push(each);
    if (draw >= generous * each) return false;
    keptOdds.push(each);
    draws.push(draw);
    return true;
  });
  const scale = Math.min(generous, sample.scaleFor(odds, size));
  const weights = new Float32Array(kept.signs.length).fill(1);
  const first = kept.start?.length ?? 0;
  keptOdds.forEach((each, at) => (weights[first + at] = sample.weightOf(scale * each, draws[at])));
  return { ...kept, weights, isLarge: true, count: kept.count + odds.length - keptOdds.length };
}

async function write<Q>(
  trainingSet: TrainingSet<Q>,
  context: StepContext,
  vectorizer: Vectorizer,
  keep?: (start: number, sign: number) => boolean,
): Promise<Examples> {
  const { from } = context;
  const answers = new IntList();
  const start = from && inherit(from, vectorizer, answers);
  const labelled = labelledFor(trainingSet, context);
  const heldOutFrom = await addExamples(trainingSet, vectorizer, answers, context, labelled, keep);
  // An inherited support vector that lost a feature would no longer give the old scores.
  const ranked = rankFeatures(vectorizer, from ? 1 : trainingSet.minCount);
  return { ...ranked, signs: answers.view(), start, heldOutFrom, count: answers.length };
}

function problemOf<Q>({ degree, cost }: TrainingSet<Q>, examples: Examples): Prepared {
  const { dictionary, rows, signs, start, heldOutFrom, count, weights, isLarge } = examples;
  const wanted = (row: number): boolean => weights?.[row] !== 0;
  const chosen = signs.map((_, row) => row).filter(wanted);
  const problem = makeProblem(
    weights ? keepRows(rows, wanted) : rows,
    chosen.map((row) => Math.sign(signs[row])),
    {
      degree,
      cost,
      weights: new Float32Array(chosen).map(
        (_, at) => ((weights?.[chosen[at]] ?? 1) * Math.abs(signs[chosen[at]])) / CERTAIN,
      ),
      templates: dictionary.templates,
      heldOutFrom: chosen.length - (signs.length - heldOutFrom),
      start,
    },
  );
  return { problem, dictionary, examples: count, sampled: weights && chosen.length, isLarge };
}

/** Makes an earlier classifier's support vectors the first examples, and returns their α. */
function inherit(from: Classifier, vectorizer: Vectorizer, signs: IntList): Float64Array {
  const { dictionary } = from;
  // The model has this run's algorithm, so this classifier is an SVM too.
  const machine = kernelMachineOf(from.machine)!;
  const templates = dictionary.templateNames.map((name) => vectorizer.template(name));
  const symbols = dictionary.valueTexts.map((text) => vectorizer.lexicon.symbol(text));
  const rows = expand(machine.support);
  machine.coefficients.forEach((coefficient, sv) => {
    for (const id of rowAt(rows, sv))
      vectorizer.add(templates[dictionary.templates[id]], symbols[dictionary.values[id]]);
    vectorizer.endRow();
    signs.push(CERTAIN * Math.sign(coefficient));
  });
  return Float64Array.from(machine.coefficients, Math.abs);
}
