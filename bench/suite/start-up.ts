/* A first sentence from the command line, beside Node with nothing to do and beside another build. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../peers.js';
import { kakari, measure, type Bench, type Table } from './bench.js';

const RUNS_A_ROUND = 5;

/** These processes end too soon to be watched from outside. On Linux, maxRSS would count their parent too. */
const reporter = (path: string): string => `
  process.on('exit', () => {
    const fs = require('node:fs');
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const own = process.platform === 'linux' && /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'));
    const usage = [(userCPUTime + systemCPUTime) / 1e6, (own ? own[1] : maxRSS) / 1024];
    fs.writeFileSync(${JSON.stringify(path)}, JSON.stringify(usage));
  });`;

export async function startUp({ folder, rounds }: Bench, against?: string): Promise<Table[]> {
  const [input, empty, preload, report] = ['sentence.txt', 'empty.mjs', 'reporter.cjs', 'usage.json'].map(
    (name) => join(folder, name),
  );
  writeFileSync(input, '猫が魚を食べた。\n');
  writeFileSync(empty, '');
  writeFileSync(preload, reporter(report));
  const commands = new Map<string, Command>([
    ['node, an empty module', [process.execPath, empty]],
    ['kakari parse', kakari('parse')],
  ]);
  if (against) commands.set('the other build', [process.execPath, against, 'parse']);

  const least = new Map([...commands.keys()].map((name) => [name, [Infinity, Infinity, Infinity]]));
  for (let run = 0; run < RUNS_A_ROUND * rounds; run++) {
    for (const [name, [node, ...args]] of commands) {
      const { seconds } = await measure([node, '--require', preload, ...args], input);
      const figures: number[] = [seconds, ...JSON.parse(readFileSync(report, 'utf8'))];
      least.set(
        name,
        least.get(name)!.map((best, at) => Math.min(best, figures[at])),
      );
    }
  }
  const peer = against ? 'the other build' : 'node, an empty module';
  const ratios = least.get('kakari parse')!.map((figure, at) => (figure / least.get(peer)![at]).toFixed(2));
  const rows = [
    ['', 'seconds', 'processor seconds', 'MB'],
    ...[...least].map(([name, [seconds, processor, megabytes]]) => [
      name,
      seconds.toFixed(3),
      processor.toFixed(3),
      Math.round(megabytes),
    ]),
    [`kakari parse ÷ ${against ? peer : 'node'}`, ...ratios],
  ];
  return [{ title: 'A first sentence of raw text, with the starter model', rows }];
}
