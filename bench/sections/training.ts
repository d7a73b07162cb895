/* Whole training commands, from reading to a written model, against the peers' own. */
import { evaluate } from '../../src/evaluation/evaluate.js';
import type { Cell } from '../../src/evaluation/table.js';
import { loadModel } from '../../src/model/model.js';
import type { Bench, PeerName, Table } from '../support/bench.js';
import { figures } from '../support/measure.js';

export const DEFAULT = '--threads 2';
export const LINKS = '--no-chunker --no-link-types --threads 2';
export const FAST = '--preset fast --threads 2';
export const BEST = '--preset best --threads 2';
export const JDEPP = `--features jdepp ${LINKS}`;

async function against(
  bench: Bench,
  name: PeerName,
  sources: readonly string[],
  runs: string[],
): Promise<Cell[][]> {
  const peer = await bench.peer(name, sources);
  const { length } = (await bench.corpus(sources)).sentences;
  const rows: Cell[][] = peer ? [[name, length, ...figures(peer, peer), '']] : [];
  for (const options of runs) {
    const trained = await bench.model(sources, options);
    const { dependency } = await evaluate(await loadModel(trained.path), await bench.corpus(bench.dev));
    rows.push([`kakari ${options}`, length, ...figures(trained, peer), dependency.accuracy.toFixed(2)]);
  }
  return rows;
}

export async function training(bench: Bench): Promise<Table[]> {
  const rows = [
    ['trainer', 'sentences', 'seconds', 'MB', "times the peer's speed", 'dev accuracy'],
    ...(await against(bench, 'cabocha', bench.train, [
      DEFAULT,
      FAST,
      BEST,
      '--for cabocha --threads 2',
      '--features rich --threads 2',
    ])),
    ...(await against(bench, 'jdepp-tournament', bench.small, [JDEPP])),
  ];
  return [{ title: 'Training', rows }];
}
