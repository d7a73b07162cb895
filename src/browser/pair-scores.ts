/* Takes the place of src/encoder/pair-scores.ts. */
import { KakariError } from '../base/errors.js';

export function openPairScorer(): never {
  throw new KakariError(
    'a model that reads an encoder does not run in a browser',
    'Train a student of it with --teacher',
  );
}
