/* Removing old runs, and the stored inputs that nothing needs. */
import type { Store } from '../store/store.js';
import { isRunId } from '../runs/spec.js';
import type { RunQueue } from './queue.js';
import { RunFiles } from './run-files.js';
import { describeRun, type RunRecord } from './run.js';

const DAY_MS = 86_400_000;
/** A submission stores its corpus before it queues its run, so nothing newer than this counts as unused. */
const SETTLING_MS = 3_600_000;

export interface Cleaned {
  readonly runs: number;
  /** Treebanks and texts. */
  readonly corpora: number;
}

/** The files go first: a run that is still listed can be removed again. */
export async function removeRun(queue: RunQueue, store: Store, run: RunRecord): Promise<void> {
  await new RunFiles(store.blobs, run).remove();
  await queue.remove(run);
}

/** Removes runs that ended over `keepDays` ago, and equally old files that no run needs. Models stay. */
export async function clean(queue: RunQueue, store: Store, keepDays: number): Promise<Cleaned> {
  const endedBy = Date.now() - keepDays * DAY_MS;
  const unusedSince = Math.min(endedBy, Date.now() - SETTLING_MS);
  const kept: RunRecord[] = [];
  let runs = 0;
  for (const run of await queue.list(Infinity)) {
    const { ended } = describeRun(run);
    if (ended === undefined || Date.parse(ended) > endedBy) {
      kept.push(run);
      continue;
    }
    await removeRun(queue, store, run);
    runs++;
  }

  const touched = new Map<string, number>();
  for (const { key, modified } of await store.blobs.list('runs')) {
    const id = key.split('/')[1];
    touched.set(id, Math.max(modified, touched.get(id) ?? 0));
  }
  for (const { id } of kept) touched.delete(id);
  for (const [id, modified] of touched) {
    if (isRunId(id) && modified < unusedSince) await store.blobs.removeFolder(`runs/${id}`);
  }

  const needed = new Set(
    [...kept, ...(await queue.schedules())].flatMap(({ spec }) => [
      spec.corpus,
      spec.dev,
      spec.unlabelled,
      spec.labels,
      spec.parse?.userDictionary,
    ]),
  );
  let corpora = 0;
  for (const inputs of [store.corpora, store.texts]) {
    for (const { digest, names, stored } of await inputs.list()) {
      if (names.length > 0 || needed.has(digest) || Date.parse(stored) >= unusedSince) continue;
      await inputs.remove(digest);
      corpora++;
    }
  }
  await store.texts.removeOrphans(unusedSince);
  return { runs, corpora };
}
