/* A first sentence from the command line, beside Node with nothing to do and beside another build. */
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { kakari, measureNode, quickest, type Entrant } from '../support/measure.js';

const RUNS_A_ROUND = 5;

export async function startUp(bench: Bench, { against }: SectionFlags): Promise<Table[]> {
  const input = bench.save('sentence.txt', '猫が魚を食べた。\n');
  const entrants: Entrant[] = [
    ['kakari parse', kakari('parse')],
    ['node, an empty module', [process.execPath, bench.save('empty.mjs', '')]],
  ];
  if (against) entrants.push(['the other build', [process.execPath, against, 'parse']]);
  const runs = await quickest(RUNS_A_ROUND * bench.rounds, entrants, ([, command]) =>
    measureNode(command, input),
  );
  const ratios = (['seconds', 'processor', 'megabytes'] as const).map(
    (key) => runs[0][key] / runs.at(-1)![key],
  );
  const rows = [
    ['', 'seconds', 'processor seconds', 'MB'],
    ...runs.map((run, at) => [
      entrants[at][0],
      run.seconds.toFixed(3),
      run.processor.toFixed(3),
      run.megabytes,
    ]),
    ['the first ÷ the last', ...ratios.map((ratio) => ratio.toFixed(2))],
  ];
  return [{ title: 'A first sentence of raw text, with the starter model', rows }];
}
