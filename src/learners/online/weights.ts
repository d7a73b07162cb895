/*
 * An explicit weight for each feature and, at degree 2, for each pair of features. Features are
 * numbered by falling frequency. The weight vector has three stretches:
 *
 *   a triangle   one weight for each pair of the first `frequent` features
 *   `hashed`     weights shared by the other pairs: pair a > b is at (mix(a) + b) mod `hashed`,
 *                so a rare feature's pairs with the commonest ones lie in a few cache lines
 *   the rest     one weight for each feature
 */
import { mix } from '../../base/random.js';
import type { RowScore } from '../../sparse/rows.js';

export interface Layout {
  readonly degree: number;
  readonly frequent: number;
  /** A power of two, or 0 at degree 1. */
  readonly hashed: number;
}

/** score(x) = `scale` · Σ of the weights of x's features and their pairs */
export interface WeightMachine extends Layout {
  readonly kind: 'weights';
  readonly weights: Int8Array;
  readonly scale: number;
}

const MOST_FREQUENT = 1024;
const HASHED_PER_FEATURE = 32;
const MOST_HASHED = 2 ** 21;

export function layoutFor(degree: number, dimension: number): Layout {
  if (degree === 1) return { degree, frequent: 0, hashed: 0 };
  const wanted = 2 ** Math.ceil(Math.log2(HASHED_PER_FEATURE * (dimension + 1)));
  return { degree, frequent: Math.min(dimension, MOST_FREQUENT), hashed: Math.min(wanted, MOST_HASHED) };
}

const triangle = (side: number): number => (side * (side - 1)) >> 1;

/** Where the weights of single features start. */
export function singlesAt({ frequent, hashed }: Layout): number {
  return triangle(frequent) + hashed;
}

/** An insertion sort, in place: rows are short. */
export function sortRow(features: Int32Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const feature = features[next];
    let at = next;
    for (; at > start && features[at - 1] > feature; at--) features[at] = features[at - 1];
    features[at] = feature;
  }
}

/** The sum of the weights of a sorted row. */
export function sumWeights(
  layout: Layout,
  weights: Int8Array | Float32Array,
  features: Int32Array,
  start: number,
  end: number,
): number {
  const { frequent, hashed } = layout;
  const singles = singlesAt(layout);
  const shared = triangle(frequent);
  const mask = hashed - 1;
  let sum = 0;
  for (let at = start; at < end; at++) {
    const feature = features[at];
    sum += weights[singles + feature];
    if (feature < frequent) {
      const base = triangle(feature);
      for (let other = start; other < at; other++) sum += weights[base + features[other]];
    } else if (hashed > 0) {
      const base = mix(feature) & mask;
      for (let other = start; other < at; other++) sum += weights[shared + ((base + features[other]) & mask)];
    }
  }
  return sum;
}

/** Adds `step` to each weight of a sorted row. */
export function addToWeights(
  layout: Layout,
  weights: Float32Array,
  features: Int32Array,
  start: number,
  end: number,
  step: number,
): void {
  const { frequent, hashed } = layout;
  const singles = singlesAt(layout);
  const shared = triangle(frequent);
  const mask = hashed - 1;
  for (let at = start; at < end; at++) {
    const feature = features[at];
    weights[singles + feature] += step;
    if (feature < frequent) {
      const base = triangle(feature);
      for (let other = start; other < at; other++) weights[base + features[other]] += step;
    } else if (hashed > 0) {
      const base = mix(feature) & mask;
      for (let other = start; other < at; other++)
        weights[shared + ((base + features[other]) & mask)] += step;
    }
  }
}

/** It leaves each row sorted. */
export function weightScore(machine: WeightMachine): RowScore {
  return (features, start, end) => {
    sortRow(features, start, end);
    return machine.scale * sumWeights(machine, machine.weights, features, start, end);
  };
}
