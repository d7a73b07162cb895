/* Accuracy on a domain that the model has not seen, and from training on every domain at once. */
import type { VectorsByText } from '../../src/encoder/records.js';
import { evaluate } from '../../src/evaluation/evaluate.js';
import type { Cell } from '../../src/evaluation/table.js';
import { basename } from 'node:path';
import { loadModel } from '../../src/model/model.js';
import type { Bench, Table } from '../support/bench.js';
import { LINKS } from './training.js';

export async function accuracyOn(
  bench: Bench,
  model: string,
  dev: readonly string[],
  vectors?: VectorsByText,
): Promise<number> {
  return (await evaluate(await loadModel(model), await bench.corpus(dev), { vectors })).dependency.accuracy;
}

/** Each training corpus is left out in turn, and the dev corpus in its place is scored. */
export async function transfer(bench: Bench): Promise<Table[]> {
  const devs = [...bench.dev, ...bench.other.slice(1)];
  const rows: Cell[][] = [['features', ...devs.map((dev) => basename(dev)), 'mean']];
  for (const features of bench.all.length > 1 && bench.all.length === devs.length
    ? ['rich', 'general']
    : []) {
    const scores: number[] = [];
    for (const [left, dev] of devs.entries()) {
      const { path } = await bench.model(bench.all.toSpliced(left, 1), `--features ${features} ${LINKS}`);
      scores.push(await accuracyOn(bench, path, [dev]));
    }
    const mean = scores.reduce((sum, score) => sum + score) / scores.length;
    rows.push([features, ...[...scores, mean].map((score) => score.toFixed(2))]);
  }
  return [{ title: 'Transfer: accuracy on each dev corpus, trained without its own treebank', rows }];
}
