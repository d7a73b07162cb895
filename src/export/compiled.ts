/* The export to Kakari's own fast model file. */
import { evaluate } from '../evaluation/evaluate.js';
import { compileModel } from '../model/compile.js';
import { saveModel, type Model } from '../model/model.js';
import { shellPath, type Change, type Target } from './target.js';

function changedDecisions({ classifiers }: Model): number {
  return Math.max(
    0,
    ...Object.values(classifiers).map(({ machine }) =>
      machine.kind === 'gated' ? 100 * machine.changed : 0,
    ),
  );
}

export const compiled: Target = {
  check() {},
  async write(model, path, { dev }) {
    let fast = await compileModel(model);
    let change: Change = { decisions: changedDecisions(fast) };
    if (dev) {
      const [exact, scores] = [await evaluate(model, dev), await evaluate(fast, dev)];
      fast = { ...fast, scores };
      change = { ...change, accuracy: { exact: exact.dependency, compiled: scores.dependency } };
    }
    await saveModel(fast, path);
    return { files: [path], commands: [`kakari parse -m ${shellPath(path)}`], warnings: [], change };
  },
};
