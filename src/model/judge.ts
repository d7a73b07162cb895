import type { Analysis } from '../features/analysis.js';
import { Encoder } from '../features/encoder.js';
import type { Extractor } from '../features/feature-set.js';
import type { Lexicon } from '../features/lexicon.js';
import type { Calibration, Decoder } from '../parsers/algorithm.js';
import { openScorer, type Scorer } from '../svm/machine.js';
import type { Classifier } from './model.js';

/** Decoders join until a round has this many questions: two tiles of the SIMD engine. */
const ROUND = 256;
/** Rows are scored once there are this many, so that memory stays small on any sentence. */
const MOST_ROWS = 2048;

interface Pending<Result, Q> {
  readonly index: number;
  readonly decoder: Decoder<Result, Q>;
  readonly extract: (question: Q) => void;
  questions: readonly Q[];
}

/** Answers decoders' questions with one classifier, in batches that span sentences. */
export class Judge<Q> {
  readonly calibration: Calibration;
  private readonly encoder: Encoder;
  private readonly extractor: Extractor<Q>;
  private readonly batch = new Float64Array(MOST_ROWS);
  private scorer?: Scorer;

  constructor(
    private readonly classifier: Classifier,
    features: (encoder: Encoder) => Extractor<Q>,
    lexicon: Lexicon,
    private readonly threads: number,
  ) {
    this.calibration = classifier.calibration;
    this.encoder = new Encoder(lexicon, classifier.dictionary);
    this.extractor = features(this.encoder);
  }

  /** Runs a decoder for each sentence, in lock-step, and returns their results. */
  decode<Result>(
    analyses: readonly Analysis[],
    start: (analysis: Analysis, index: number) => Decoder<Result, Q>,
  ): Result[] {
    const results = new Array<Result>(analyses.length);
    // The longest start first, so that they are not left to run alone at the end.
    const waiting = analyses.map((_, index) => index);
    waiting.sort((a, b) => analyses[a].words.length - analyses[b].words.length);
    let round: Pending<Result, Q>[] = [];
    let asked = 0;

    const advance = (pending: Pending<Result, Q>, scores: number[]): void => {
      const step = pending.decoder.next(scores);
      if (step.done) return void (results[pending.index] = step.value);
      pending.questions = step.value;
      asked += step.value.length;
      round.push(pending);
    };

    while (waiting.length > 0 || round.length > 0) {
      while (asked < ROUND && waiting.length > 0) {
        const index = waiting.pop()!;
        const analysis = analyses[index];
        advance(
          { index, decoder: start(analysis, index), extract: this.extractor(analysis), questions: [] },
          [],
        );
      }
      const asking = round;
      const scores = this.answer(asking);
      round = [];
      asked = 0;
      let used = 0;
      for (const pending of asking) advance(pending, scores.slice(used, (used += pending.questions.length)));
    }
    return results;
  }

  /** The scores of questions that do not depend on each other's answers. */
  score(
    analyses: readonly Analysis[],
    ask: (analysis: Analysis, index: number) => readonly Q[],
  ): (readonly number[])[] {
    return this.decode<readonly number[]>(analyses, function* (analysis, index) {
      return yield ask(analysis, index);
    });
  }

  close(): void {
    this.scorer?.close();
    this.scorer = undefined;
  }

  private answer(round: readonly Pending<unknown, Q>[]): number[] {
    const { encoder } = this;
    const scores: number[] = [];
    for (const { questions, extract } of round) {
      for (const question of questions) {
        extract(question);
        encoder.endRow();
        if (encoder.rows.count === MOST_ROWS) this.flush(scores);
      }
    }
    if (encoder.rows.count > 0) this.flush(scores);
    return scores;
  }

  private flush(scores: number[]): void {
    const { rows } = this.encoder;
    this.scorer ??= openScorer(this.classifier.machine, this.threads);
    this.scorer.score(rows.view(), this.batch);
    for (let row = 0; row < rows.count; row++) scores.push(this.batch[row]);
    rows.clear();
  }
}

/** Opens the judge for one of a model's classifiers, given how that classifier's features are made. */
export type OpenJudge = <Q>(role: string, features: (encoder: Encoder) => Extractor<Q>) => Judge<Q>;
