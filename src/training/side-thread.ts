/*
 * Making examples and fitting a network take one core. So while a run learns its classifiers from the
 * first, a second thread learns them from the last, until the two meet.
 */
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../base/files.js';
import type { EpochReport } from '../learners/svm/solver-state.js';
import type { Classifier } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import { encodeCorpus } from '../treebank/corpus-codec.js';
import type { Corpus } from '../treebank/corpus.js';

export interface SideWork {
  readonly corpus: Uint8Array;
  readonly settings: Settings;
  readonly roles: readonly string[];
  readonly threads: number;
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

export class SideThread {
  /** What the thread had to say of each classifier that it finished. */
  readonly told = new Map<string, Pick<SideResult, 'epochs' | 'notes'>>();
  private readonly work: Omit<SideWork, 'corpus'>;
  private readonly worker: Worker;
  private isRunning = true;

  /** Its classifiers go into `finished` as they come. */
  constructor(
    corpus: Corpus,
    settings: Settings,
    roles: readonly string[],
    threads: number,
    finished: Record<string, Classifier | null>,
  ) {
    const shared = (): SharedArrayBuffer => new SharedArrayBuffer(4 * roles.length);
    this.work = {
      settings,
      roles,
      threads,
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
