/* How many examples a training set will give, judged from a few sentences of each length. */
import { Analysis } from '../../features/analysis.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import { Lexicon } from '../../features/words/lexicon.js';
import type { Sentence, TagSet } from '../../sentence/sentence.js';
import type { Survey } from './step.js';
import type { TrainingSet } from './training-set.js';

export interface Workload {
  readonly examples: number;
  /** The features of all the examples. */
  readonly entries: number;
}

/** Sentences share a class if their lengths are within about a tenth. */
const classOf = ({ morphemes }: Sentence): number => Math.round(7 * Math.log2(1 + morphemes.length));
const SENTENCES_PER_CLASS = 6;
/** The features of a sentence's first few examples tell those of the rest. */
const EXAMPLES_WRITTEN = 4;

const morphemesOf = (sentences: readonly Sentence[]): number =>
  sentences.reduce((sum, { morphemes }) => sum + morphemes.length, 0);

function byClass(sentences: readonly Sentence[]): Map<number, Sentence[]> {
  const classes = new Map<number, Sentence[]>();
  for (const sentence of sentences) {
    const key = classOf(sentence);
    (classes.get(key) ?? classes.set(key, []).get(key)!).push(sentence);
  }
  return classes;
}

/** A teacher's text has no trees yet, so the treebank's sentences of about the same length stand for it. */
export function surveyOf(gold: readonly Sentence[], unlabelled: readonly Sentence[], tagSet: TagSet): Survey {
  const classes = byClass(gold);
  const others = new Map<number, number>();
  for (const [key, sentences] of byClass(unlabelled)) {
    const [nearest] = [...classes.keys()].sort((a, b) => Math.abs(a - key) - Math.abs(b - key));
    others.set(nearest, (others.get(nearest) ?? 0) + morphemesOf(sentences));
  }
  // A lexicon of its own, since the order in which words are met shows in a model's bytes.
  const lexicon = new Lexicon(tagSet);
  const samples = [...classes].flatMap(([key, sentences]) => {
    const step = Math.ceil(sentences.length / SENTENCES_PER_CLASS);
    const chosen = sentences.filter((_, index) => index % step === 0);
    const [gold, labelled] = [morphemesOf(sentences), others.get(key) ?? 0].map(
      (morphemes) => morphemes / Math.max(1, morphemesOf(chosen)),
    );
    return chosen.map((sentence) => ({ analysis: new Analysis(sentence, lexicon), gold, labelled }));
  });
  return { samples, labelledSentences: unlabelled.length };
}

/** `mostLabelled` is how many of a teacher's sentences to count. */
export function workloadOf<Q>(
  trainingSet: TrainingSet<Q>,
  { samples, labelledSentences }: Survey,
  mostLabelled = trainingSet.mostLabelled ?? 0,
): Workload {
  const share = Math.min(1, mostLabelled / Math.max(1, labelledSentences));
  const vectorizer = new Vectorizer(samples[0].analysis.lexicon);
  const extractor = trainingSet.features(vectorizer);
  let [examples, entries] = [0, 0];
  for (const { analysis, gold, labelled } of samples) {
    const extract = extractor(analysis);
    let count = 0;
    for (const { question } of trainingSet.examples(analysis.sentence)) {
      if (++count > EXAMPLES_WRITTEN) continue;
      extract(question);
      vectorizer.endRow();
    }
    const { rows } = vectorizer;
    const times = count * (gold + share * labelled);
    examples += times;
    entries += (times * rows.features.length) / Math.max(1, rows.count);
    rows.clear();
  }
  return { examples, entries };
}
