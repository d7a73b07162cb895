/*
 * Learns links as a network that chooses among a dependent's candidates, to match a teacher's probabilities where
 * there are any. A sentence's features are made anew in each epoch, so only the text itself is held.
 */
import { Random } from '../../base/random.js';
import { Analysis } from '../../features/analysis.js';
import type { Extractor, Question } from '../../features/feature-set.js';
import type { Dictionary } from '../../features/numbering/dictionary.js';
import { rankByCount } from '../../features/numbering/ranking.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import { Ranker } from '../../learners/network/ranker.js';
import { MOST_SUMS } from '../../learners/wasm/layout.js';
import type { Classifier } from '../../model/model.js';
import { USUAL_UNITS } from '../../model/settings.js';
import { logSoftmax } from '../../parsers/probability.js';
import { goldChoices } from '../../parsers/trees.js';
import { LIMITS } from '../../sentence/limits.js';
import { headsOf, type Bunsetsu, type Sentence } from '../../sentence/sentence.js';
import type { Step, StepContext } from './step.js';
import { ENTRY_SECONDS, type TrainingSet } from './training-set.js';
import { workloadOf } from './workload.js';

/** Rarer features add nothing to the accuracy, and each takes a byte of the file for every unit. */
const mostFeatures = (units: number): number => (units > USUAL_UNITS ? 56_000 : 28_000);
/** A treebank alone is soon learnt by heart. Beside much labelled text, fewer features are dropped. */
const DROPOUTS = { treebank: [0.15, 0.35], text: [0.05, 0.2] } as const;
/** The features are ranked on the treebank and about this many of a teacher's sentences. */
const COUNTED_SENTENCES = 60_000;
/** How often an epoch takes the treebank: more often beside much text, whose conventions may not be the treebank's. */
const [FEWEST_REPEATS, MOST_REPEATS] = [2, 3];
/** Treebanks contradict themselves, so no head is taken as certain. A teacher states its own doubt. */
const [GOLD_SMOOTHING, TEACHER_SMOOTHING] = [0.03, 0.0075];
const SENTENCES_BETWEEN_PAUSES = 512;
/** The share of the time that goes on ranking the features. */
const COUNTING = 0.05;

const repeatsFor = (gold: number, labelled: number): number =>
  Math.max(FEWEST_REPEATS, Math.min(MOST_REPEATS, Math.round(labelled / gold)));

export function rankerStep(trainingSet: TrainingSet<Question>, reachable: boolean): Step {
  return {
    role: trainingSet.role,
    weight: trainingSet.weight,
    demand(survey, { maxEpochs, units = USUAL_UNITS }) {
      const [gold, all] = [0, Infinity].map((most) => workloadOf(trainingSet, survey, most).entries);
      const seconds = maxEpochs * (all + gold) * ENTRY_SECONDS * (0.9 + units / 1000);
      return {
        seconds,
        bytes: 6 * mostFeatures(units) * units,
        leavesGarbage: true,
        remedy: 'Give fewer --units',
      };
    },
    learn: (context) => learn(trainingSet, reachable, context),
  };
}

async function learn(
  trainingSet: TrainingSet<Question>,
  reachable: boolean,
  context: StepContext,
): Promise<Classifier> {
  const { analyses, labelled, settings, from } = context;
  const { maxEpochs: epochs, units = USUAL_UNITS } = settings;
  const { lexicon } = analyses[0];
  const dictionary = from?.dictionary ?? (await commonFeatures(trainingSet, context));
  const features = dictionary.templates.length;
  const random = new Random(settings.seed);
  const dropout = DROPOUTS[(labelled?.count ?? 0) > analyses.length / 2 ? 'text' : 'treebank'];
  const ranker = new Ranker(features, units, LIMITS.bunsetsu, dropout, random);
  if (from?.machine.kind === 'network') ranker.startFrom(from.machine);
  const vectorizer = new Vectorizer(lexicon, dictionary);
  vectorizer.sumWith(ranker);
  const learners = { ranker, vectorizer, extractor: trainingSet.features(vectorizer), reachable };

  const gold = analyses.length * repeatsFor(analyses.length, labelled?.count ?? 0);
  const order = new Int32Array(gold + (labelled?.count ?? 0)).map((_, index) => index);
  let examples = 0;
  const classifier = (): Classifier => ({
    dictionary,
    machine: ranker.network(),
    calibration: { slope: 1, offset: 0 },
    report: { examples, features, epochs },
  });
  for (let epoch = 0; epoch < epochs; epoch++) {
    random.shuffle(order);
    const tally = { loss: 0, examples: 0 };
    for (let at = 0; at < order.length; at++) {
      const done = (epoch + at / order.length) / epochs;
      const isGold = order[at] < gold;
      const sentence = isGold
        ? analyses[order[at] % analyses.length].sentence
        : labelled!.at(order[at] - gold);
      const smoothing = isGold ? GOLD_SMOOTHING : TEACHER_SMOOTHING;
      fit(new Analysis(sentence, lexicon), learners, smoothing, 1 - done, tally);
      if (at % SENTENCES_BETWEEN_PAUSES === 0) await context.pause(COUNTING + (1 - COUNTING) * done);
    }
    ({ examples } = tally);
    const violation = tally.loss / Math.max(1, examples);
    await context.epoch(
      { epoch: epoch + 1, examples, supportVectors: 0, objective: tally.loss, violation },
      classifier,
    );
  }
  return classifier();
}

/** A feature of a part counts once, however many rows have the part. */
async function commonFeatures(
  trainingSet: TrainingSet<Question>,
  { analyses, labelled, settings, pause }: StepContext,
): Promise<Dictionary> {
  const vectorizer = new Vectorizer(analyses[0].lexicon);
  const counts: number[] = [];
  const firstSum = 2 ** 29;
  function count(start: number, end: number): void {
    const { items } = vectorizer.rows.features;
    while (counts.length < vectorizer.index.size) counts.push(0);
    for (let at = start; at < end; at++) if (items[at] < firstSum) counts[items[at]]++;
  }
  vectorizer.sumWith({ row: vectorizer.rows.features.items, sums: MOST_SUMS, firstSum, sum: count });
  const extractor = trainingSet.features(vectorizer);
  function* sentences(): Generator<Sentence> {
    for (const { sentence } of analyses) yield sentence;
    if (labelled) yield* labelled.every(Math.max(1, Math.round(labelled.count / COUNTED_SENTENCES)));
  }
  let seen = 0;
  for (const sentence of sentences()) {
    vectorizer.forgetParts();
    const extract = extractor(new Analysis(sentence, vectorizer.lexicon));
    for (const { question } of trainingSet.examples(sentence)) {
      extract(question);
      count(0, vectorizer.rows.features.length);
      vectorizer.dropRow(0);
    }
    if (seen++ % (4 * SENTENCES_BETWEEN_PAUSES) === 0) await pause(0);
  }
  const sorted = Int32Array.from(counts).sort();
  const least = (sorted.at(-mostFeatures(settings.units ?? USUAL_UNITS) - 1) ?? 0) + 1;
  return rankByCount(vectorizer, Int32Array.from(counts), Math.max(least, trainingSet.minCount)).dictionary;
}

interface Learners {
  readonly ranker: Ranker;
  readonly vectorizer: Vectorizer;
  readonly extractor: Extractor<Question>;
  readonly reachable: boolean;
}

function fit(
  analysis: Analysis,
  { ranker, vectorizer, extractor, reachable }: Learners,
  smoothing: number,
  pace: number,
  tally: { loss: number; examples: number },
): void {
  const { sentence } = analysis;
  if (sentence.bunsetsu.length < 3) return;
  vectorizer.forgetParts();
  const extract = extractor(analysis);
  for (const { dependent, candidates, heads } of goldChoices(headsOf(sentence), reachable)) {
    if (candidates.length === 1) continue;
    const scores: number[] = [];
    for (const candidate of candidates) {
      vectorizer.dropRow(0);
      extract({ dependent, candidate, heads });
      scores.push(ranker.score(vectorizer.rows.features.length));
    }
    const errors = logSoftmax(scores);
    for (let at = 0; at < errors.length; at++) {
      const belief = beliefIn(candidates[at], sentence.bunsetsu[dependent], candidates);
      errors[at] = Math.exp(errors[at]) - (1 - smoothing) * belief - smoothing / errors.length;
      tally.loss += Math.abs(errors[at]);
    }
    ranker.correct(errors, pace);
    tally.examples += errors.length;
  }
  ranker.correctParts(pace);
}

/** The teacher's doubt goes to its runner-up, if that is among the candidates. */
function beliefIn(
  candidate: number,
  { head, runnerUp, confidence = 1 }: Bunsetsu,
  candidates: readonly number[],
): number {
  if (candidate !== head && candidate !== runnerUp) return 0;
  const doubt =
    runnerUp !== undefined && runnerUp !== head && candidates.includes(runnerUp) ? 1 - confidence : 0;
  return candidate === head ? 1 - doubt : doubt;
}
