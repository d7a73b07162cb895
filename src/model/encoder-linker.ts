/* Links from a pretrained encoder's vectors and a network over the features. Their scores are added. */
import { KakariError } from '../base/errors.js';
import type { EncoderScorers, OnDownload, PairScorer, VectorsByText } from '../encoder/records.js';
import type { Question } from '../features/feature-set.js';
import { backwardBeamAtOnce } from '../parsers/backward-beam.js';
import { logSoftmax } from '../parsers/probability.js';
import { unattached } from '../parsers/trees.js';
import type { BatchScorer, Linker } from './batch-scorer.js';
import { encoderOf, type Model } from './model.js';

/** It has the scorers once the model's encoder is open. */
export interface EncoderUse extends Partial<EncoderScorers> {
  readonly threads?: number;
  /** Hears of the encoder's download, if it is not in the cache. */
  readonly onDownload?: OnDownload;
  /** Vectors that need not be computed again. */
  readonly vectors?: VectorsByText;
}

/** A parser's options, with the model's encoder opened. Only a model that has one loads the code for it. */
export async function withEncoder<T extends EncoderUse>(model: Model, options: T): Promise<T> {
  const encoder = encoderOf(model);
  if (!encoder) return options;
  const { openScorers } = await import('../encoder/scorers.js');
  const { threads, onDownload, vectors: known } = options;
  const boundaries = model.classifiers.boundaries?.encoder?.scorer;
  return { ...options, ...(await openScorers(encoder, boundaries, { threads, onDownload, known })) };
}

export function encoderLinker(scorer: BatchScorer<Question>, scorePairs?: PairScorer): Linker {
  if (!scorePairs) throw new KakariError("the model's encoder is not open", 'Open the model with loadParser');
  return (analyses, beam) =>
    scorePairs(analyses.map(({ sentence }) => sentence)).map((scores, index) => {
      const { length } = analyses[index].sentence.bunsetsu;
      const heads = unattached(length);
      const ask = scorer.asker(analyses[index]);
      for (let dependent = 0; dependent < length - 2; dependent++) {
        const row = scores.subarray(dependent * length + dependent + 1, (dependent + 1) * length);
        row.set(
          logSoftmax(
            Array.from(row, (score, at) => score + ask({ dependent, candidate: dependent + 1 + at, heads })),
          ),
        );
      }
      return backwardBeamAtOnce(length, beam, ({ dependent, candidates }) =>
        candidates.map((head) => scores[dependent * length + head]),
      );
    });
}
