import fc from 'fast-check';
import { UNCALIBRATED } from '../../src/parsers/oracle.js';
import { reachableHeads, unattached } from '../../src/parsers/trees.js';

/** Runs a decoder to its end, and notes what it asked. */
export function drive(decoder, answer) {
  const asked = [];
  let step = decoder.next();
  while (!step.done) {
    for (const { dependent, candidate, rival } of step.value)
      asked.push(rival === undefined ? [dependent, candidate] : [dependent, candidate, rival]);
    step = decoder.next(step.value.map(answer));
  }
  return { result: step.value, asked };
}

export function parse(algorithm, length, answer, beam = 1) {
  const { result, asked } = drive(algorithm.decode(length, { ...UNCALIBRATED, beam }), answer);
  return { ...result[0], trees: result, asked };
}

export const goldAnswers =
  (gold) =>
  ({ dependent, candidate, rival = candidate }) =>
    gold[dependent] === rival ? 9 : -9;

/** Answers from a table such as `{ '0 2': 1.5 }`. */
export const tableAnswers =
  (table) =>
  ({ dependent, candidate }) =>
    table[`${dependent} ${candidate}`];

export const examplesOf = (algorithm, gold, reachable = false) =>
  Array.from(
    algorithm.examples(gold, reachable),
    ({ question: { dependent, candidate, rival }, positive }) =>
      rival === undefined ? [dependent, candidate, positive] : [dependent, candidate, rival, positive],
  );

/** A learner with fixed scores, which notes the updates that it is asked for. A vector is named `'0 2'`. */
export function notingLearner(table) {
  const updates = [];
  return {
    updates,
    vector: ({ dependent, candidate }) => `${dependent} ${candidate}`,
    score: (vector) => table[vector] ?? 0,
    passiveAggressive: (up, down, loss) => loss > 0 && updates.push([up, down, loss]),
    ascend: (vector, gradient) => updates.push([vector, gradient]),
  };
}

const picks = fc.array(fc.nat(), { maxLength: 20, size: 'max' });

export const projectiveTrees = picks.map((choices) => {
  const heads = unattached(choices.length + 1);
  for (let dependent = choices.length - 1; dependent >= 0; dependent--) {
    const chain = reachableHeads(heads, dependent);
    heads[dependent] = chain[choices[dependent] % chain.length];
  }
  return heads;
});

/** Most of these cross. */
export const anyTrees = picks.map((choices) => [
  ...choices.map((choice, at) => at + 1 + (choice % (choices.length - at))),
  -1,
]);

export const anyScores = fc.infiniteStream(
  fc.oneof(fc.integer({ min: -1, max: 1 }), fc.double({ min: -1e6, max: 1e6, noNaN: true })),
);

export const forAll = (...args) => fc.assert(fc.property(...args), { seed: 1 });
