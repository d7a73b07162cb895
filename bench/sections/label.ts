/*
 * `kakari submit label` through Redis with two workers, against `kakari parse`. The model is a quick one,
 * which is the harder case for the queue: its own cost is the same with any model. Needs Linux's /proc.
 */
import { createHash } from 'node:crypto';
import { createReadStream, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { KakariError } from '../../src/base/errors.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { countLines } from '../../src/formats/io/input/whole-lines.js';
import type { Run } from '../../src/queue/run.js';
import { startDaemon, startRedis, type Daemon } from '../support/daemons.js';
import { findProgram } from '../support/peers.js';
import { leftOut, type Bench, type Table } from '../support/bench.js';
import {
  kakari,
  measure,
  peakMegabytes,
  processorTime,
  quickest,
  type Measured,
} from '../support/measure.js';
import { NEEDS_TEXT, readText, textFolder } from '../support/open-text.js';

const MODEL = '--preset fast --retokenize';
const FORMAT = 'cabocha';
const TIMES = 10;

/** `processor` is the time of every process that took part. */
type Timed = Measured & { readonly processor: number };
type Queued = Timed & { readonly solver: number; readonly worker: number; readonly redis: number };

async function timed(action: () => Promise<Measured>, daemons: readonly number[] = []): Promise<Timed> {
  const total = (): number =>
    daemons.reduce((sum, pid) => sum + processorTime(pid), processorTime(process.pid, 'children'));
  const before = total();
  return { ...(await action()), processor: total() - before };
}

async function digestOf(...paths: string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const path of paths) for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

const solverOf = ({ child: { pid } }: Daemon): number =>
  parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));

/** On a new Redis, store and workers, so that all is as cold as `kakari parse` is. */
async function throughQueue(folder: string, args: string[], expected: string, kill = false): Promise<Queued> {
  mkdirSync(folder);
  const redis = await startRedis(folder);
  const places = ['--redis', redis.url, '--store', join(folder, 'store')];
  const [node, ...worker] = kakari(
    'worker',
    ...places,
    '--engine',
    'simd',
    '--threads',
    '1',
    '--lock-seconds',
    '4',
  );
  const workers = [startDaemon(node, worker), startDaemon(node, worker)];
  try {
    await Promise.all(workers.map(({ says }) => says('"ready"')));
    const [victim] = workers;
    if (kill)
      void victim
        .says('"completed"')
        .then(() => victim.says('"solving"'))
        .then(() => victim.child.kill('SIGKILL'));
    const living = workers.slice(Number(kill));
    const [output, report] = ['output', 'run.json'].map((name) => join(folder, name));
    const submit = kakari('submit', 'label', ...args, ...places, '--wait', '--json', '-o', output);
    const pids = {
      worker: living.map(({ child }) => child.pid!),
      solver: living.map(solverOf),
      redis: [redis.child.pid!],
    };
    const result = await timed(() => measure(submit, devNull, report), Object.values(pids).flat());
    if ((await digestOf(output)) !== expected)
      throw new KakariError('the queue gave other output than "kakari parse"');
    const { jobs }: Run = JSON.parse(readFileSync(report, 'utf8'));
    if (kill && jobs.length > 8 && victim.child.signalCode !== 'SIGKILL')
      throw new KakariError('no worker was killed');
    const peak = (own: number[]): number => Math.max(...own.map((pid) => peakMegabytes(pid)!));
    return { ...result, solver: peak(pids.solver), worker: peak(pids.worker), redis: peak(pids.redis) };
  } finally {
    await Promise.all(workers.map(({ stop }) => stop()));
    await redis.stop();
    rmSync(folder, { recursive: true });
  }
}

/** The least that two cores could take with no queue: the text cut in two beforehand, and a process for each half. */
async function inHalves(text: Buffer, folder: string, args: string[]): Promise<Timed> {
  const middle = text.indexOf('\n', text.length >> 1) + 1;
  const halves = [text.subarray(0, middle), text.subarray(middle)].map((half, index) => {
    writeFileSync(join(folder, `half-${index}`), half);
    return join(folder, `half-${index}`);
  });
  return timed(async () => {
    const both = await Promise.all(
      halves.map((half) => measure(kakari('parse', half, ...args), devNull, `${half}.out`)),
    );
    return both.sort((a, b) => b.seconds - a.seconds)[0];
  });
}

async function sections(bench: Bench, times: number): Promise<Table[]> {
  const source = textFolder();
  if (!source || !findProgram('redis-server') || process.platform !== 'linux')
    return leftOut(`labelling: it needs Linux, redis-server, and ${NEEDS_TEXT}`);
  const folder = join(bench.folder, `label-${times}`);
  mkdirSync(folder);
  const args = ['-m', (await bench.model(bench.small, MODEL)).path, '--output', FORMAT, '--threads', '1'];
  const text = await readText(source);
  const [reference, whole] = await bench.once('labelled text', async (path) => {
    note('kakari parse');
    return [path, await timed(() => measure(kakari('parse', source, ...args), devNull, path))] as const;
  });
  const queued = async (copies: number, kill?: boolean): Promise<Queued> => {
    note(
      `kakari submit label${copies > 1 ? `, ${copies} times the text` : kill ? ', with a worker killed' : ''}`,
    );
    const expected = await digestOf(...Array(copies).fill(reference));
    return throughQueue(join(folder, 'queue'), [...Array(copies).fill(source), ...args], expected, kill);
  };
  const lines = (copies: number): string => (copies * countLines(text)).toLocaleString('en-US');

  if (times > 1) {
    const row = (copies: number, { seconds, megabytes, worker, solver, redis }: Queued): Cell[] => [
      lines(copies),
      seconds.toFixed(1),
      megabytes!,
      worker,
      solver,
      redis,
    ];
    const rows = [
      ['lines', 'seconds', 'submitter', 'worker', 'solver', 'Redis'],
      row(1, await queued(1)),
      row(times, await queued(times)),
    ];
    return [{ title: 'Peak memory in MB while labelling', rows }];
  }
  const cases = [() => inHalves(text, folder, args), () => queued(1)];
  const [peer, queue] = await quickest(bench.rounds, cases, (run) => run());
  const more = (key: 'seconds' | 'processor'): string =>
    `${(100 * (queue[key] / peer[key] - 1)).toFixed(1)}%`;
  const row = (name: string, { seconds, processor }: Timed): Cell[] => [
    name,
    seconds.toFixed(1),
    processor.toFixed(1),
  ];
  const rows = [
    ['', 'seconds', 'processor seconds'],
    row('kakari parse', whole),
    row('two of it, on halves', peer),
    row('the queue, two workers', queue),
    ['overhead on the halves', more('seconds'), more('processor')],
    ['the queue, one killed', (await queued(1, true)).seconds.toFixed(1), ''],
  ];
  return [
    { title: `Labelling ${lines(1)} lines (${MODEL}); every output equals that of kakari parse`, rows },
  ];
}

export const label = (bench: Bench): Promise<Table[]> => sections(bench, 1);
export const labelMemory = (bench: Bench): Promise<Table[]> => sections(bench, TIMES);
