/* Runs a decoder with gold answers, to collect its questions as examples. */
import type { DecodeOptions, Decoder, Example } from './algorithm.js';

export const UNCALIBRATED: DecodeOptions = { beam: 1, calibration: { slope: 1, offset: 0 } };

/** A decoder's own questions, when it is given the gold answers. */
export function* askedOfGold(decoder: Decoder<unknown>, gold: readonly number[]): Iterable<Example> {
  for (let step = decoder.next(); !step.done;) {
    const answers: number[] = [];
    for (const question of step.value) {
      const positive = gold[question.dependent] === question.candidate;
      yield { question, positive };
      answers.push(positive ? 1 : -1);
    }
    step = decoder.next(answers);
  }
}
