/* Runs several decoders side by side, so that their questions share a batch. */
import type { Decoder } from './algorithm.js';

/** Runs decoders in lock-step, so that their questions are asked at once. */
export function* together<Result, Q>(decoders: readonly Decoder<Result, Q>[]): Decoder<Result[], Q> {
  const steps = decoders.map((decoder) => decoder.next());
  while (steps.some((step) => !step.done)) {
    const scores = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let used = 0;
    steps.forEach((step, index) => {
      if (!step.done) steps[index] = decoders[index].next(scores.slice(used, (used += step.value.length)));
    });
  }
  return steps.map((step) => step.value as Result);
}
