/**
 * The changes that the supplement makes to IPADIC's parts, so that loading it is only copying. A patch is
 * int32s: for each part in `PATCHED`, its new length and a count of runs, then each run's start, length and content.
 */
import { IntList } from '../../base/int-list.js';
import { int32sOf, type PackedParts } from './dictionary.js';

const PATCHED = ['base', 'check', 'tid_map', 'tid', 'tid_pos'] as const;
/** Changes with no more than this between them make one run. */
const GAP = 16;

export function patchOf(before: PackedParts, after: PackedParts): Uint8Array {
  const patch = new IntList();
  for (const name of PATCHED) {
    const [old, changed] = [int32sOf(before[name]), int32sOf(after[name])];
    const runs: [start: number, end: number][] = [];
    for (let at = 0; at < changed.length; at++) {
      if (changed[at] === (old[at] ?? 0)) continue;
      const last = runs.at(-1);
      if (last && at - last[1] <= GAP) last[1] = at + 1;
      else runs.push([at, at + 1]);
    }
    patch.push(changed.length);
    patch.push(runs.length);
    for (const [start, end] of runs) {
      for (const value of [start, end - start, ...changed.subarray(start, end)]) patch.push(value);
    }
  }
  return new Uint8Array(patch.view().slice().buffer);
}

export function applyPatch(parts: PackedParts, bytes: Buffer): void {
  const patch = int32sOf(bytes);
  let at = 0;
  for (const name of PATCHED) {
    const length = 4 * patch[at++];
    if (length > parts[name].length) parts[name] = Buffer.concat([parts[name]], length);
    const part = int32sOf(parts[name]);
    for (let runs = patch[at++]; runs > 0; runs--) {
      const start = patch[at];
      const end = at + 2 + patch[at + 1];
      part.set(patch.subarray(at + 2, end), start);
      at = end;
    }
  }
}
