/* `--preset best` against the default, by cross-validation, since Dev is too small to tell them apart. */
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { crossValidate } from '../../src/runs/in-process.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { timed } from '../support/measure.js';

export async function best(bench: Bench, { folds, threads }: SectionFlags): Promise<Table[]> {
  const corpus = await bench.corpus(bench.train);
  const rows: Cell[][] = [
    ['preset', ...Array.from({ length: folds }, (_, at) => `fold ${at + 1}`), 'mean', 'seconds'],
  ];
  for (const preset of [undefined, 'best'] as const) {
    const options = { preset, chunker: false, linkTypes: false };
    const { result, seconds } = await timed(() =>
      crossValidate(corpus, { folds, options }, { engine: 'simd', threads }),
    );
    const scores = result.folds.map(({ dependency }) => dependency.accuracy);
    const mean = scores.reduce((sum, score) => sum + score) / folds;
    rows.push([preset ?? 'none', ...[...scores, mean].map((score) => score.toFixed(2)), seconds.toFixed(0)]);
    note(rows.at(-1)!.join('  '));
  }
  return [{ title: 'The links, by cross-validation on the treebanks', rows }];
}
