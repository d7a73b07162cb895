/*
 * Cross-validation through the queue against the same in one process. Both are timed as whole commands,
 * and take turns. It also times a cancel, and a submission with Redis down.
 */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { isDeepStrictEqual, promisify } from 'node:util';
import { KakariError } from '../../src/base/errors.js';
import type { Run } from '../../src/queue/run.js';
import { leftOut, type Bench, type SectionFlags, type Table } from '../support/bench.js';
import { startDaemon, startRedis, type Daemon } from '../support/daemons.js';
import { kakari, quickest, timed } from '../support/measure.js';
import { findProgram } from '../support/peers.js';

const ENDLESS = ['--tolerance', '1e-12', '--cost', '100', '--max-epochs', '100000'];

async function reply(...args: string[]): Promise<Run> {
  const [node, ...rest] = kakari(...args, '--json');
  return JSON.parse((await promisify(execFile)(node, rest, { maxBuffer: 1e9 })).stdout);
}

/** A new worker each time, so that its solver is as cold as the one process is. */
async function withWorker<T>(places: string[], action: (worker: Daemon) => Promise<T>): Promise<T> {
  const [node, ...args] = kakari('worker', ...places);
  const worker = startDaemon(node, args);
  try {
    await worker.says('"ready"');
    return await action(worker);
  } finally {
    await worker.stop();
  }
}

export async function queue({ train, folder, rounds }: Bench, { folds }: SectionFlags): Promise<Table[]> {
  if (!findProgram('redis-server')) return leftOut('the queue: redis-server is not on PATH');
  const redis = await startRedis(folder);
  const places = ['--redis', redis.url, '--store', join(folder, 'store')];
  const cv = ['cv', ...train, '--folds', `${folds}`];
  try {
    let round = 0;
    const submit = (): Promise<Run> => reply('submit', ...cv, ...places, '--wait', '--name', `r${round++}`);
    const cases = [() => timed(() => reply(...cv)), () => withWorker(places, () => timed(submit))];
    const [here, queued] = await quickest(rounds, cases, (run) => run());
    if (!isDeepStrictEqual(queued.result.result!.cv, here.result))
      throw new KakariError('the queue gave other scores');
    const cancel = await withWorker(places, async ({ says }) => {
      const busy = says('"epoch"');
      const { id } = await reply('submit', 'train', ...train, ...places, ...ENDLESS);
      await busy;
      return timed(() => Promise.all([says('"cancelled"'), reply('cancel', id, ...places)]));
    });
    await redis.stop();
    const refusal = await timed(() => submit().catch(() => undefined));
    const rows = [
      ['', 'seconds'],
      ['in one process', here.seconds.toFixed(1)],
      ['through the queue, one worker', queued.seconds.toFixed(1)],
      ['overhead', `${(100 * (queued.seconds / here.seconds - 1)).toFixed(1)}%`],
      ['kakari cancel, until a busy solver stops', cancel.seconds.toFixed(2)],
      ['kakari submit, until refused with Redis down', refusal.seconds.toFixed(2)],
    ];
    return [{ title: `Cross-validation in ${folds} folds; the queue gave the same scores`, rows }];
  } finally {
    await redis.stop();
  }
}
