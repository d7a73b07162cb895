import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where this user's programs keep what they can fetch or compute again. */
export function cacheHome(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'));
}

/** Holds the downloads, and the vectors of trainings that have no store. */
export function cacheFolder(): string {
  return join(cacheHome(), 'kakari');
}
