/*
 * Making examples and fitting a network take one core. So while a run learns its classifiers from the
 * first, a second thread learns them from the last, until the two meet.
 */
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../base/files.js';
import type { Engine } from '../engines/engine.js';
import type { Sharing } from '../learners/svm/shared/team.js';
import type { EpochReport } from '../learners/svm/solver-state.js';
import type { Classifier, Model } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import { encodeCorpus } from '../treebank/corpus-codec.js';
import type { Corpus } from '../treebank/corpus.js';
import type { Checkpoint } from './checkpoint.js';
import { tasksFor } from './tasks.js';
import type { Teaching } from './teacher.js';

export interface SideWork {
  readonly corpus: Uint8Array;
  readonly settings: Settings;
  readonly roles: readonly string[];
  readonly threads: number;
  /** It has no team, but its SVMs must be those that the main thread would give. */
  readonly sharing?: Pick<Sharing, 'leastWork'>;
  /** For each role, 1 once either thread has taken it. */
  readonly taken: Int32Array;
  /** For each role, the share that is done. */
  readonly done: Float32Array;
}

export interface SideResult {
  readonly role: string;
  readonly classifier: Classifier | null;
  readonly epochs: readonly EpochReport[];
  readonly notes: readonly string[];
}

const POLL_MS = 20;
/** With fewer sentences to learn from, the thread does not earn its start. */
const LEAST_DRAWN = 5000;
/** The thread holds a copy of the whole corpus. */
const MOST_COPIED = 100_000;

/** The classifiers that a side thread may take: none, where it would not help. */
export function sideRoles(
  { sentences: { length } }: Corpus,
  settings: Settings,
  { finished, current }: Checkpoint,
  { engine: { threads = 1 }, from, teaching }: { engine: Engine; from?: Model; teaching?: Teaching },
): string[] {
  const drawn = Math.min(length, settings.size ?? length);
  if (threads < 2 || from || teaching || drawn < LEAST_DRAWN || length > MOST_COPIED) return [];
  const [, ...later] = tasksFor(settings).filter(({ role }) => !(role in finished));
  return later.flatMap(({ role, needsMainThread }) =>
    needsMainThread || role === current?.role ? [] : role,
  );
}

export class SideThread {
  /** What the thread had to say of each classifier that it finished. */
  readonly told = new Map<string, Pick<SideResult, 'epochs' | 'notes'>>();
  private readonly work: Omit<SideWork, 'corpus'>;
  private readonly worker: Worker;
  private isRunning = true;

  constructor(
    corpus: Corpus,
    work: Omit<SideWork, 'corpus' | 'taken' | 'done'>,
    finished: Record<string, Classifier | null>,
  ) {
    const shared = (): SharedArrayBuffer => new SharedArrayBuffer(4 * work.roles.length);
    this.work = {
      ...work,
      taken: new Int32Array(shared()),
      done: new Float32Array(shared()),
    };
    const workerData: SideWork = { ...this.work, corpus: encodeCorpus(corpus) };
    this.worker = new Worker(packageFile('dist/src/training/side-thread-main.js'), {
      workerData,
      execArgv: [],
    })
      .on('message', ({ role, classifier, ...told }: SideResult) => {
        finished[role] = classifier;
        this.told.set(role, told);
      })
      // The run then learns that classifier itself, and so meets the fault.
      .on('error', () => {})
      .on('exit', () => (this.isRunning = false));
  }

  /** Takes the role from the thread, or if it is too late, waits until the thread has finished it or failed. */
  async settle(role: string, onWait: (done: number) => Promise<void>): Promise<void> {
    const { roles, taken, done } = this.work;
    const index = roles.indexOf(role);
    if (index < 0 || Atomics.exchange(taken, index, 1) === 0) return;
    while (this.isRunning && !this.told.has(role)) {
      await setTimeout(POLL_MS);
      await onWait(done[index]);
    }
  }

  close(): void {
    void this.worker.terminate();
  }
}
