/* Takes the place of src/encoder/scorers.ts. */
import { KakariError } from '../base/errors.js';

export function openScorers(): never {
  throw new KakariError(
    'a model that reads an encoder does not run in a browser',
    'Train a student of it with --teacher',
  );
}
