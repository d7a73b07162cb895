/* Whole parsing processes on one thread, from gold bunsetsu, on sentences that do not repeat. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Cell } from '../../src/evaluation/table.js';
import { peerHeads, PEERS, writePeerInput, type Command } from '../support/peers.js';
import type { Bench, PeerName, Table } from '../support/bench.js';
import { figures, kakari, measure, quickest, type Entrant, type Measured } from '../support/measure.js';
import { BEST, DEFAULT, FAST, JDEPP } from './training.js';
import { vary } from '../support/vary.js';

export const ours = (name: string, model: string): Entrant => [
  name,
  kakari('parse', '-m', model, '--output', 'cabocha', '--threads', '1'),
];

export async function peer(bench: Bench, name: PeerName, sources: readonly string[]): Promise<Entrant[]> {
  const trained = await bench.peer(name, sources);
  if (!trained) return [];
  for (const command of PEERS[name].compile(await bench.lattice(sources), trained.path))
    await measure(command);
  return [[name, PEERS[name].parse(trained.path)]];
}

async function accuracy(bench: Bench, command: Command): Promise<string> {
  const output = `${bench.folder}/parsed`;
  await measure(command, await bench.lattice(bench.dev), output);
  const heads = peerHeads(readFileSync(output, 'utf8'));
  const right = (await bench.corpus(bench.dev)).sentences.flatMap(({ bunsetsu }, index) =>
    bunsetsu.slice(0, -1).map(({ head }, at) => head === heads[index][at]),
  );
  return ((100 * right.filter(Boolean).length) / right.length).toFixed(2);
}

/** Ratios are to the first entrant. The `slow` ones run only once. */
export async function race(
  bench: Bench,
  count: number,
  quick: readonly Entrant[],
  slow: readonly Entrant[] = [],
): Promise<Cell[][]> {
  const entrants = [...quick, ...slow];
  const input = `${bench.folder}/varied`;
  await writePeerInput([...vary((await bench.corpus(bench.train)).sentences, count)], input);
  const run = ([, command]: Entrant): Promise<Measured> => measure(command, input);
  const best = [...(await quickest(bench.rounds, quick, run)), ...(await quickest(1, slow, run))];
  const rows: Cell[][] = [
    ['parser', 'sentences/s', 'seconds', 'MB', "times the first's speed", 'dev accuracy'],
  ];
  for (const [at, [name, command]] of entrants.entries()) {
    rows.push([
      name,
      Math.round(count / best[at].seconds),
      ...figures(best[at], best[0]),
      await accuracy(bench, command),
    ]);
  }
  return rows;
}

/** In a new process, from the file to the first tree. */
async function loadSeconds(bench: Bench, model: string): Promise<string> {
  const script = `
    const [, module, model, corpus] = process.argv;
    const { loadParser } = await import(module);
    const text = fs.readFileSync(corpus, 'utf8').replace(/^EOS\\n[^]*/m, 'EOS\\n');
    const started = performance.now();
    await (await loadParser(model, { threads: 1 })).parseAnnotated(text);
    process.stdout.write(String((performance.now() - started) / 1000));`;
  const module = new URL('../../dist/src/parser.js', import.meta.url).href;
  const args = ['--input-type=module', '-e', script, module, model, await bench.lattice(bench.dev)];
  let least = Infinity;
  for (let round = 0; round < 2 * bench.rounds; round++) {
    await measure([process.execPath, ...args], devNull, `${bench.folder}/seconds`);
    least = Math.min(least, Number(readFileSync(`${bench.folder}/seconds`, 'utf8')));
  }
  return least.toFixed(3);
}

export async function parsing(bench: Bench): Promise<Table[]> {
  const { train, small } = bench;
  const [exact, fast] = [await bench.model(train, DEFAULT), await bench.model(train, FAST)];
  const compiled = `${exact.path}.compiled`;
  await measure(kakari('export', exact.path, '--to', 'compiled', '-o', compiled));
  const quick = await race(bench, 50_000, [
    ...(await peer(bench, 'cabocha', train)),
    ...(await peer(bench, 'jdepp-shift-reduce', train)),
    ours('kakari --preset fast', fast.path),
    ours('kakari default, compiled', compiled),
    ours('kakari default, exact', exact.path),
    ours('kakari --preset best', (await bench.model(train, BEST)).path),
  ]);
  const cubic = await race(bench, 5000, [
    ...(await peer(bench, 'jdepp-tournament', small)),
    ours('kakari --features jdepp', (await bench.model(small, JDEPP)).path),
    ours('kakari default, all corpora', exact.path),
  ]);
  const loads: Cell[][] = [['model', 'seconds']];
  for (const [name, path] of Object.entries({
    default: exact.path,
    compiled,
    fast: fast.path,
  })) {
    loads.push([name, await loadSeconds(bench, path)]);
  }
  return [
    { title: 'Parsing 50,000 sentences', rows: quick },
    { title: 'Parsing 5,000 sentences with the exact cubic tournament', rows: cubic },
    { title: 'Loading a model and parsing one sentence', rows: loads },
  ];
}
