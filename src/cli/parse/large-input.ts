/* Whether an input is worth more than one thread. */
import { fstatSync, statSync } from 'node:fs';

/** Less is parsed before another thread could start. */
export const LARGE_BYTES = 100_000;

export function mayBeLarge(sources: readonly string[]): boolean {
  try {
    const stats = sources.map((source) => (source === '-' ? fstatSync(0) : statSync(source)));
    if (stats.some((each) => each.isDirectory() || each.isCharacterDevice())) return false;
    return stats.reduce((sum, each) => sum + (each.isFile() ? each.size : Infinity), 0) > LARGE_BYTES;
  } catch {
    // The reader says what is wrong.
    return false;
  }
}
