/* The SIMD engine's entry points, in AssemblyScript. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header } from '../../assembly/memory';
import { gramColumns, laneSum, loadTile, scoreChunk, unloadTile } from './tile';

export { appendStaged, clearSupport, expandStaged, reservePostings } from './support';

/** `Atomics.wait`. After WebAssembly's own wait on a constant address, Node 20's first compiler can lose a local. */
declare function wait(word: usize, value: i32): void;

const GENERATION: usize = at.GENERATION << 2;
const BUSY_THREADS: usize = at.BUSY_THREADS << 2;
/** About 0.2 ms: longer than the host takes between two blocks, so that threads rarely sleep. */
const SPINS = 300_000;
/** Loading a tile costs about a task, so a thread joins another's tile only for more than that. */
const WORTH_JOINING: usize = 4;

function tileCount(): usize {
  return (header(at.QUERY_COUNT) + at.LANES - 1) / at.LANES;
}

function chunkCount(): usize {
  return (header(at.SUPPORT_COUNT) + at.CHUNK - 1) / at.CHUNK;
}

function nextTask(tile: usize): usize {
  return (tile * 16 + at.NEXT_TASKS) << 2;
}

function partialSums(tile: usize, chunk: usize): usize {
  return header(at.PARTIAL_SUMS) + (((tile * chunkCount() + chunk) * at.LANES) << 2);
}

/** Takes tasks until none is left. A tile's tasks are its Gram columns, then its chunks. */
function work(thread: usize): void {
  const space = header(at.SPACES) + thread * header(at.SPACE_SIZE);
  const tiles = tileCount();
  const tasks = chunkCount() + 1;
  for (let turn: usize = 0; turn < 2 * tiles; turn++) {
    // Untouched tiles first, then help with the others.
    const tile = (thread + turn) % tiles;
    const taken: usize = atomic.load<u32>(nextTask(tile));
    if (taken > 0 && (turn < tiles || taken + WORTH_JOINING > tasks)) continue;
    let task: usize = atomic.add<u32>(nextTask(tile), 1);
    if (task >= tasks) continue;
    const first = tile * at.LANES;
    const last = min(first + at.LANES, header(at.QUERY_COUNT));
    loadTile(space, first, last);
    for (; task < tasks; task = atomic.add<u32>(nextTask(tile), 1)) {
      if (task > 0) {
        const end = min(task * at.CHUNK, header(at.SUPPORT_COUNT));
        scoreChunk(space, partialSums(tile, task - 1), (task - 1) * at.CHUNK, end, last - first);
      } else if (header(at.GRAM_STRIDE) != 0) gramColumns(space, first);
    }
    unloadTile(space, first, last);
  }
}

function awaitChange(address: usize, value: i32): void {
  for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(address) != value) return;
  wait(address >> 2, value);
}

/** A helper thread's whole life. */
export function serve(thread: usize): void {
  for (let seen = 0; seen != -1; seen = atomic.load<i32>(GENERATION)) {
    if (seen & 1) {
      atomic.add<i32>(BUSY_THREADS, 1);
      if (atomic.load<i32>(GENERATION) == seen) work(thread);
      atomic.sub<i32>(BUSY_THREADS, 1);
      atomic.notify(BUSY_THREADS, 1);
    }
    awaitChange(GENERATION, seen);
  }
}

/** Runs the job in the header with whichever helper threads turn up, and fills `SCORES`. */
export function score(): void {
  for (let tile: usize = 0; tile < tileCount(); tile++) atomic.store<u32>(nextTask(tile), 0);
  atomic.store<i32>(GENERATION, (atomic.load<i32>(GENERATION) + 1) & 0x3fffffff);
  atomic.notify(GENERATION, -1);
  work(0);
  atomic.add<i32>(GENERATION, 1);
  for (let busy = atomic.load<i32>(BUSY_THREADS); busy != 0; busy = atomic.load<i32>(BUSY_THREADS)) {
    awaitChange(BUSY_THREADS, busy);
  }
  for (let query: usize = 0; query < header(at.QUERY_COUNT); query++) {
    const total = laneSum(partialSums(query / at.LANES, 0), chunkCount(), query % at.LANES);
    store<f64>(header(at.SCORES) + (query << 3), total);
  }
}

/**
 * Coordinate descent on the block just scored. `alpha`, `signs` and `bounds` are f64 for each
 * query; `current` is f32 scratch. Returns the change in the dual objective.
 */
export function update(alpha: usize, signs: usize, bounds: usize, current: usize, sweeps: i32): f64 {
  const count = header(at.QUERY_COUNT);
  for (let i: usize = 0; i < count; i++) {
    store<f32>(current + (i << 2), f32(load<f64>(header(at.SCORES) + (i << 3))));
  }
  let change: f64 = 0;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let i: usize = 0; i < count; i++) {
      const row = header(at.GRAM) + ((i * header(at.GRAM_STRIDE)) << 2);
      const sign = load<f64>(signs + (i << 3));
      const before = load<f64>(alpha + (i << 3));
      const diagonal: f64 = load<f32>(row + (i << 2));
      const gradient = sign * load<f32>(current + (i << 2)) - 1;
      const after = min(max(before - gradient / diagonal, 0), load<f64>(bounds + (i << 3)));
      const delta = after - before;
      if (delta == 0) continue;
      store<f64>(alpha + (i << 3), after);
      change += delta * (gradient + 0.5 * delta * diagonal);
      const step = f32x4.splat(f32(delta * sign));
      for (let j: usize = 0; j < count << 2; j += 16) {
        v128.store(current + j, f32x4.add(v128.load(current + j), f32x4.mul(step, v128.load(row + j))));
      }
    }
  }
  return change;
}
