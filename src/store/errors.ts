/* The errors that callers tell apart: the API by its status, a worker by trying again. */
import { KakariError } from '../base/errors.js';

/** The model, corpus or run that was named is not there. */
export class MissingError extends KakariError {}

/** Redis or the bucket does not answer. Trying later may help. */
export class UnreachableError extends KakariError {}
