/* Runs many sentences' decoders against one classifier. */
import type { Analysis } from '../features/analysis.js';
import { Vectorizer } from '../features/numbering/vectorizer.js';
import type { Extractor } from '../features/feature-set.js';
import type { Lexicon } from '../features/words/lexicon.js';
import type { Ask, Calibration, Decoder, Tree } from '../parsers/algorithm.js';
import type { Scorer } from '../learners/machine.js';
import { isImmediate, openScorer } from '../learners/scorer.js';
import type { Classifier } from './model.js';

/** Rows are scored once there are this many: two tiles of the SIMD engine. */
const BATCH = 256;
/** In morphemes. */
const LONG_SENTENCE = 30;

/** A decoder at work on a sentence. */
interface Decoding<Result, Q> {
  readonly index: number;
  readonly analysis: Analysis;
  readonly decoder: Decoder<Result, Q>;
  readonly extract: (question: Q) => void;
  /** Of its latest questions. */
  scores: number[];
  /** How many of those wait in the batch. */
  open: number;
}

/** Answers decoders' questions with one classifier: at once where it can, else in batches that span sentences. */
export class BatchScorer<Q> {
  readonly calibration: Calibration;
  /** Whether each question is answered as it is asked, so that `asker` can be used. */
  readonly immediate: boolean;
  private readonly vectorizer: Vectorizer;
  private readonly extractor: Extractor<Q>;
  private readonly batch = new Float64Array(BATCH);
  /** For each row of the batch, who asked it and as which question. */
  private readonly decodings: Decoding<unknown, Q>[] = [];
  private readonly places = new Int32Array(BATCH);
  /** The cases whose questions have all been answered. */
  private ready: Decoding<unknown, Q>[] = [];
  private machine?: Scorer;

  constructor(
    private readonly classifier: Classifier,
    features: (vectorizer: Vectorizer) => Extractor<Q>,
    lexicon: Lexicon,
    private readonly threads: number,
  ) {
    this.calibration = classifier.calibration;
    this.immediate = isImmediate(classifier.machine);
    this.vectorizer = new Vectorizer(lexicon, classifier.dictionary);
    this.extractor = features(this.vectorizer);
  }

  /** Answers one sentence's questions, until it is called for another. Only if `immediate`. */
  asker(analysis: Analysis): Ask<Q> {
    const { vectorizer } = this;
    const { features } = vectorizer.rows;
    const scoreRow = this.opened().scoreRow!;
    const extract = this.extractorFor(analysis);
    return (question) => {
      vectorizer.dropRow(0);
      extract(question);
      return scoreRow(features.items, 0, features.length);
    };
  }

  /** Runs a decoder for each sentence, and returns their results. */
  decode<Result>(
    analyses: readonly Analysis[],
    start: (analysis: Analysis, index: number) => Decoder<Result, Q>,
  ): Result[] {
    const results = new Array<Result>(analyses.length);
    // Long sentences start first, so that they are not left to run alone. The rest keep their order in memory.
    const rank = (index: number): number =>
      Math.floor(analyses[index].sentence.morphemes.length / LONG_SENTENCE);
    const waiting = analyses.map((_, index) => index).sort((a, b) => rank(a) - rank(b) || b - a);
    // A decoder that threw may have left some behind.
    this.ready = [];
    this.clearBatch();
    for (;;) {
      if (this.ready.length > 0) {
        this.advance(this.ready.pop()!, results);
      } else if (waiting.length > 0) {
        const index = waiting.pop()!;
        const analysis = analyses[index];
        const extract = this.extractorFor(analysis);
        this.advance(
          { index, analysis, decoder: start(analysis, index), extract, scores: [], open: 0 },
          results,
        );
      } else if (this.decodings.length > 0) this.flush();
      else return results;
    }
  }

  /** The scores of questions that do not depend on each other's answers. */
  score(
    analyses: readonly Analysis[],
    ask: (analysis: Analysis, index: number) => readonly Q[],
  ): (readonly number[])[] {
    if (this.immediate) {
      return analyses.map((analysis, index) => {
        const questions = ask(analysis, index);
        return questions.length > 0 ? questions.map(this.asker(analysis)) : [];
      });
    }
    return this.decode<readonly number[]>(analyses, function* (analysis, index) {
      return yield ask(analysis, index);
    });
  }

  close(): void {
    this.machine?.close?.();
    this.machine = undefined;
  }

  private opened(): Scorer {
    if (!this.machine) {
      this.machine = openScorer(this.classifier.machine, this.threads);
      if (this.machine.summer) this.vectorizer.sumWith(this.machine.summer);
    }
    return this.machine;
  }

  private extractorFor(analysis: Analysis): (question: Q) => void {
    this.vectorizer.forgetParts();
    return this.extractor(analysis);
  }

  /** Runs a decoder until it ends or has to wait for the batch. */
  private advance(decoding: Decoding<unknown, Q>, results: unknown[]): void {
    do {
      const step = decoding.decoder.next(decoding.scores);
      if (step.done) {
        results[decoding.index] = step.value;
        return this.immediate ? undefined : decoding.analysis.forget();
      }
      const questions = step.value;
      decoding.scores = [];
      // One more than it has, so that a batch that fills meanwhile does not make it ready.
      decoding.open = 1;
      for (let place = 0; place < questions.length; place++) this.ask(decoding, questions[place], place);
    } while (--decoding.open === 0);
  }

  private ask(decoding: Decoding<unknown, Q>, question: Q, place: number): void {
    const { vectorizer } = this;
    const { features } = vectorizer.rows;
    const { scoreRow } = this.opened();
    const start = features.length;
    decoding.extract(question);
    const score = scoreRow ? scoreRow(features.items, start, features.length) : NaN;
    decoding.scores.push(score);
    if (!Number.isNaN(score)) return vectorizer.dropRow(start);
    vectorizer.endRow();
    decoding.open++;
    this.places[this.decodings.length] = place;
    if (this.decodings.push(decoding) === BATCH) this.flush();
  }

  private flush(): void {
    const { decodings, places, batch } = this;
    this.machine!.score!(this.vectorizer.rows.view(), batch);
    for (let row = 0; row < decodings.length; row++) {
      decodings[row].scores[places[row]] = batch[row];
      if (--decodings[row].open === 0) this.ready.push(decodings[row]);
    }
    this.clearBatch();
  }

  private clearBatch(): void {
    this.decodings.length = 0;
    this.vectorizer.rows.clear();
  }
}

/** Opens the scorer for one of a model's classifiers, given how that classifier's features are made. */
export type OpenScorer = <Q>(
  role: string,
  features: (vectorizer: Vectorizer) => Extractor<Q>,
) => BatchScorer<Q>;

/** Gives each chunked sentence its trees, the best first, keeping `beam` partial trees on the way. */
export type Linker = (analyses: readonly Analysis[], beam: number) => Tree[][];
