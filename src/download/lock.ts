/* A lock file, so that processes that want the same file download it once. */
import { randomUUID } from 'node:crypto';
import { readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { codeOf } from '../base/errors.js';
import { pause } from './retry.js';

const POLL_SECONDS = 0.2;
const TOUCH_SECONDS = 2;
/** A holder that has not touched its lock for this long has died elsewhere, or is suspended. */
const STALE_SECONDS = 15;

export interface Lock {
  /** False once another process has judged it stale. */
  isHeld(): Promise<boolean>;
  release(): Promise<void>;
}

/** `onWait` is called again and again while another holds it. */
export async function acquireLock(
  path: string,
  onWait: () => Promise<void>,
  signal?: AbortSignal,
): Promise<Lock> {
  const mark = `${process.pid} ${hostname()} ${randomUUID()}`;
  const holder = (): Promise<string> => readFile(path, 'utf8').catch(() => '');
  // Times are compared with each other, never with our clock, since the folder may be another machine's.
  let seen = { state: '', since: 0 };
  while (!(await create(path, mark))) {
    const other = await holder();
    const state = `${other} ${(await stat(path).catch(() => undefined))?.mtimeMs}`;
    if (state !== seen.state) seen = { state, since: performance.now() };
    if (hasEnded(other) || performance.now() - seen.since > 1000 * STALE_SECONDS) {
      if ((await holder()) === other) await rm(path, { force: true });
    } else {
      await onWait();
      await pause(POLL_SECONDS, signal);
    }
  }
  const touch = (): void => void utimes(path, new Date(), new Date()).catch(() => undefined);
  const timer = setInterval(touch, 1000 * TOUCH_SECONDS).unref();
  const isHeld = async (): Promise<boolean> => (await holder()) === mark;
  return {
    isHeld,
    async release() {
      clearInterval(timer);
      if (await isHeld()) await rm(path, { force: true });
    },
  };
}

async function create(path: string, mark: string): Promise<boolean> {
  try {
    await writeFile(path, mark, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    if (codeOf(error) === 'ENOSPC') await rm(path, { force: true });
    throw error;
  }
}

function hasEnded(mark: string): boolean {
  const [pid, host] = mark.split(' ');
  if (host !== hostname()) return false;
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
