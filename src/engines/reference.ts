/* The kernel and the solver's steps, written plainly. */
import type { Engine, Session, Step } from './engine.js';
import { expand } from '../sparse/factored.js';
import type { Problem } from './problem.js';
import { rowAt } from '../sparse/rows.js';

/** K(x, y), for a set x and a list y. */
export function kernel(x: ReadonlySet<number>, y: Iterable<number>, degree: number): number {
  let shared = 0;
  for (const feature of y) if (x.has(feature)) shared++;
  return (shared + 1) ** degree;
}

/** The solver's steps as their definitions read. Slow: the other engines are checked against it. */
export const referenceEngine: Engine = {
  description: 'reference',

  async open({ examples, signs, bounds, degree }: Problem): Promise<Session> {
    const rows = expand(examples);
    let alpha: Float64Array = new Float64Array(signs.length);

    const kernelRow = (example: number, others: Int32Array): number[] => {
      const x = new Set(rowAt(rows, example));
      return Array.from(others, (other) => kernel(x, rowAt(rows, other), degree));
    };

    const score = async (block: Int32Array, support: Int32Array): Promise<number[]> =>
      Array.from(block, (example) =>
        kernelRow(example, support).reduce(
          (sum, k, at) => sum + alpha[support[at]] * signs[support[at]] * k,
          0,
        ),
      );

    const step = async (block: Int32Array, support: Int32Array, offsets?: Float64Array): Promise<Step> => {
      const scores = (await score(block, support)).map((sum, lane) => sum + (offsets?.[lane] ?? 0));
      const current = [...scores];
      let change = 0;
      block.forEach((example, i) => {
        const gram = kernelRow(example, block);
        const gradient = signs[example] * current[i] - 1;
        const next = Math.min(Math.max(alpha[example] - gradient / gram[i], 0), bounds[example]);
        const delta = next - alpha[example];
        alpha[example] = next;
        change += gradient * delta + (delta * delta * gram[i]) / 2;
        gram.forEach((k, j) => (current[j] += delta * signs[example] * k));
      });
      return { scores, alpha: Array.from(block, (example) => alpha[example]), change };
    };

    return {
      blockSize: 64,
      load: (values) => void (alpha = values.slice()),
      assign: (chosen, values) => chosen.forEach((example, at) => (alpha[example] = values[at])),
      score,
      step,
      close: async () => {},
    };
  },
};
