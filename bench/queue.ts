/*
 * Cross-validation through the queue against the same in one process: `tsx bench/queue.ts CORPUS...`.
 * Both are timed as whole commands, and take turns. It also times a cancel, and a submission with
 * Redis down. It needs a build, and redis-server on PATH.
 */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { isDeepStrictEqual, promisify } from 'node:util';
import { Command } from 'commander';
import { packageFile } from '../src/base/files.js';
import { wholeNumber } from '../src/cli/options.js';
import { duration, fail, note, report } from '../src/cli/output.js';
import { inScratchFolder } from '../src/base/scratch.js';
import type { Run } from '../src/queue/run.js';
import { resultsTable } from '../src/runs/result-tables.js';
import type { CrossValidation } from '../src/runs/results.js';
import { startDaemon, startRedis } from './daemons.js';

const CLI = packageFile('dist/src/cli/main.js');

interface Flags {
  readonly folds: number;
  readonly rounds: number;
  readonly json?: boolean;
}

async function timed<T>(action: () => Promise<T>): Promise<[T, seconds: number]> {
  const started = performance.now();
  return [await action(), (performance.now() - started) / 1000];
}

async function kakari<T>(...args: string[]): Promise<T> {
  return JSON.parse(
    (await promisify(execFile)(process.execPath, [CLI, ...args, '--json'], { maxBuffer: 1e9 })).stdout,
  );
}

async function measure(corpora: string[], { folds, rounds, json }: Flags, folder: string): Promise<void> {
  const redis = await startRedis(folder);
  const places = ['--redis', redis.url, '--store', join(folder, 'store')];
  const run = ['cv', ...corpora, '--folds', `${folds}`];
  const inProcess: number[] = [];
  const queued: number[] = [];
  let cv!: CrossValidation;
  let cancelSeconds: number;

  /** A new worker each time, so that its solver is as cold as the one process is. */
  const withWorker = async <T>(
    action: (says: (words: string) => Promise<string>) => Promise<T>,
  ): Promise<T> => {
    const worker = startDaemon(process.execPath, [CLI, 'worker', ...places]);
    try {
      await worker.says('"ready"');
      return await action(worker.says);
    } finally {
      await worker.stop();
    }
  };
  try {
    for (let round = 1; round <= rounds; round++) {
      const [here, hereSeconds] = await timed(() => kakari<CrossValidation>(...run));
      const submit = (): Promise<Run> =>
        kakari('submit', ...run, ...places, '--wait', '--name', `round-${round}`);
      const [there, thereSeconds] = await withWorker(() => timed(submit));
      if (!isDeepStrictEqual(there.result!.cv, here)) throw new Error('the queue gave other scores');
      cv = here;
      inProcess.push(hereSeconds);
      queued.push(thereSeconds);
      note(
        `Round ${round}: ${duration(hereSeconds)} in one process, ${duration(thereSeconds)} through the queue.`,
      );
    }
    cancelSeconds = await withWorker(async (says) => {
      const busy = says('"epoch"');
      const { id } = await kakari<Run>(
        'submit',
        'train',
        ...corpora,
        ...places,
        '--tolerance',
        '1e-12',
        '--cost',
        '100',
        '--max-epochs',
        '100000',
      );
      await busy;
      return (await timed(() => Promise.all([says('"cancelled"'), kakari('cancel', id, ...places)])))[1];
    });
  } finally {
    await redis.stop();
  }
  const [, refusalSeconds] = await timed(() => kakari('submit', ...run, ...places).catch(() => undefined));

  const [fastestHere, fastestQueued] = [Math.min(...inProcess), Math.min(...queued)];
  const overhead = 100 * (fastestQueued / fastestHere - 1);
  const lines = [
    `The queue gave the same scores. The fastest of ${rounds}, with one worker:`,
    `  in one process      ${fastestHere.toFixed(1)} s`,
    `  through the queue   ${fastestQueued.toFixed(1)} s, an overhead of ${overhead.toFixed(1)}%`,
    `"kakari cancel" stopped a busy solver in ${cancelSeconds.toFixed(2)} s.`,
    `With Redis down, "kakari submit" was refused in ${refusalSeconds.toFixed(2)} s.`,
  ];
  report(
    { cv, inProcess, queued, overhead, cancelSeconds, refusalSeconds },
    json,
    () => `${resultsTable({ cv })}\n${lines.join('\n')}\n`,
  );
}

await new Command('bench/queue.ts')
  .argument('<corpus...>', 'treebanks')
  .option('--folds <k>', 'how many folds', wholeNumber(2), 5)
  .option('--rounds <n>', 'how many times to run each', wholeNumber(1), 1)
  .option('--json', 'print the figures as JSON')
  .action((corpora: string[], flags: Flags) => inScratchFolder((folder) => measure(corpora, flags, folder)))
  .parseAsync()
  .catch(fail);
