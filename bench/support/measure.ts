/* Timing a process or a function, and taking the quickest of several rounds. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { KakariError } from '../../src/base/errors.js';
import { packageFile } from '../../src/base/files.js';
import { inScratchFolder } from '../../src/base/scratch.js';
import type { Cell } from '../../src/evaluation/table.js';
import type { Command } from './peers.js';

export interface Measured {
  readonly seconds: number;
  /** Peak resident memory. Known only on Linux. */
  readonly megabytes?: number;
}

export interface Usage extends Required<Measured> {
  /** In seconds. A busy machine sways it less than the clock. */
  readonly processor: number;
}

export type Entrant = readonly [name: string, command: Command];

export const kakari = (...args: string[]): Command => [
  process.execPath,
  packageFile('dist/src/cli/main.js'),
  ...args,
];

export function peakMegabytes(pid?: number): number | undefined {
  try {
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
    return peak ? Math.round(Number(peak[1]) / 1024) : undefined;
  } catch {
    return undefined;
  }
}

/** In seconds: a process's own, or that of its children that have ended. Needs Linux. */
export function processorTime(pid: number, whose: 'own' | 'children' = 'own'): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const at = whose === 'own' ? 11 : 13;
  return (Number(fields[at]) + Number(fields[at + 1])) / 100;
}

/** Times a whole process, start-up included. */
export async function measure(
  [program, ...args]: Command,
  input = devNull,
  output = devNull,
): Promise<Measured> {
  const files = [openSync(input, 'r'), openSync(output, 'w')];
  const started = performance.now();
  const child = spawn(program, args, { stdio: [...files, 'pipe'] });
  let megabytes: number | undefined;
  let errors = '';
  child.stderr!.on('data', (text) => (errors = (errors + text).slice(-2000)));
  const watch = setInterval(() => (megabytes = peakMegabytes(child.pid) ?? megabytes), 50);
  const [status] = await once(child, 'close').finally(() => clearInterval(watch));
  const seconds = (performance.now() - started) / 1000;
  files.forEach((file) => closeSync(file));
  if (status !== 0) throw new KakariError(`${[program, ...args].join(' ')} failed:\n${errors}`);
  return { seconds, megabytes };
}

/** On Linux, maxRSS would count the parent process too. */
const reporter = (path: string): string => `
  process.on('exit', () => {
    const fs = require('node:fs');
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const own = process.platform === 'linux' && /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'));
    const usage = { processor: (userCPUTime + systemCPUTime) / 1e6, megabytes: Math.round((own ? own[1] : maxRSS) / 1024) };
    fs.writeFileSync(${JSON.stringify(path)}, JSON.stringify(usage));
  });`;

/** `measure` for a Node program, which reports on itself, however soon it ends. */
export function measureNode([node, ...args]: Command, input?: string, output?: string): Promise<Usage> {
  return inScratchFolder(async (folder) => {
    const [preload, report] = ['reporter.cjs', 'usage.json'].map((name) => join(folder, name));
    writeFileSync(preload, reporter(report));
    const { seconds } = await measure([node, '--require', preload, ...args], input, output);
    return { seconds, ...JSON.parse(readFileSync(report, 'utf8')) };
  });
}

export async function timed<T>(action: () => T | Promise<T>): Promise<Measured & { readonly result: T }> {
  const started = performance.now();
  return { result: await action(), seconds: (performance.now() - started) / 1000 };
}

/** Each case's quickest run. Cases take turns, so that a busy spell falls on them all. */
export async function quickest<Case, Run extends Measured>(
  rounds: number,
  cases: readonly Case[],
  run: (each: Case) => Promise<Run>,
  timeOf = ({ seconds }: Run): number => seconds,
): Promise<Run[]> {
  const best: Run[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [at, each] of cases.entries()) {
      const last = await run(each);
      if (round === 0 || timeOf(last) < timeOf(best[at])) best[at] = last;
    }
  }
  return best;
}

/** Seconds, megabytes, and how many times as fast as the peer. */
export function figures({ seconds, megabytes }: Measured, peer?: Measured): Cell[] {
  return [seconds.toFixed(2), megabytes ?? '', peer ? (peer.seconds / seconds).toFixed(2) : ''];
}
