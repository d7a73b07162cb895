/* Answers a job's solver while it leads a shared SVM, and keeps count of who has helped. */
import { randomBytes } from 'node:crypto';
import { JOB_FORMAT } from '../../src/queue/flow.js';
import { RunFiles } from '../../src/queue/run-files.js';
import type { HelperStatus, RunRecord } from '../../src/queue/run.js';
import { SharedFiles } from '../../src/queue/slices/shared-files.js';
import type { Helper, SliceQueues } from '../../src/queue/slices/slice-queue.js';
import { mostWorkers, needsGpu } from '../../src/runs/spec.js';
import type { Blobs } from '../../src/store/blobs.js';
import type { Log } from '../log.js';
import { Dispatcher } from './dispatcher.js';
import type { LeaderQuestion } from './messages.js';

export interface LeadingContext {
  readonly slices: SliceQueues;
  readonly blobs: Blobs;
  warn(error: unknown): void;
}

export class Leading {
  private current?: { readonly dispatcher: Dispatcher; readonly examples: number; problemBytes: number };
  private opening?: Promise<string>;
  private helpers: HelperStatus[] = [];

  constructor(
    private readonly run: RunRecord,
    private readonly job: string,
    private readonly context: LeadingContext,
    private readonly log: Log,
    private readonly onHelpers: (helpers: readonly HelperStatus[]) => void,
  ) {}

  async answer(question: LeaderQuestion): Promise<unknown> {
    if ('open' in question) return (this.opening = this.open(question.open.examples));
    const current = this.current!;
    const { dispatcher, ...sizes } = current;
    if ('need' in question) return dispatcher.next(question.need);
    if ('round' in question) {
      dispatcher.send(question.round);
      return dispatcher.wantsProblem;
    }
    if ('close' in question) {
      this.log({ level: 'info', event: 'shared', ...question.close, ...sizes, ...dispatcher.counts });
      return this.close();
    }
    if ('error' in question.saved) return dispatcher.problemSaved(new Error(question.saved.error));
    current.problemBytes = question.saved.bytes;
    return dispatcher.problemSaved();
  }

  /** Also for a solver that has died. */
  async close(): Promise<void> {
    await this.opening?.catch(() => undefined);
    const { current } = this;
    if (!current) return;
    this.current = undefined;
    this.show([]);
    await current.dispatcher.close();
  }

  private async open(examples: number): Promise<string> {
    const { run, job, context } = this;
    const { blobs, slices, warn } = context;
    const id = randomBytes(8).toString('hex');
    const sharedFolder = new RunFiles(blobs, run).jobs.sharedFolder(job);
    // A leader that was killed has left its files.
    await blobs.removeFolder(sharedFolder).catch(warn);
    const folder = `${sharedFolder}/${id}`;
    const { spec, priority } = run;
    const needs = { places: mostWorkers(spec) - 1, gpu: needsGpu(spec), engine: spec.engine };
    const queue = slices.lead({ id, format: JOB_FORMAT, run: run.id, job, priority, folder, ...needs });
    const dispatcher = new Dispatcher(queue, new SharedFiles(blobs, folder), {
      onHelpers: (helpers) => this.show(helpers),
      onScored: (worker) =>
        this.update(
          this.helpers.map((each) => (each.worker === worker ? { ...each, slices: each.slices + 1 } : each)),
        ),
      onError: warn,
    });
    this.current = { dispatcher, examples, problemBytes: 0 };
    this.log({ level: 'info', event: 'sharing', examples });
    return folder;
  }

  /** One who has left stays listed, if any of its scores were used. */
  private show(present: readonly Helper[]): void {
    const byWorker = new Map(this.helpers.map((each) => [each.worker, { ...each, active: false }]));
    for (const each of present)
      byWorker.set(each.worker, { slices: 0, ...byWorker.get(each.worker), ...each, active: true });
    const helpers = [...byWorker.values()].filter(({ active, slices }) => active || slices > 0);
    if (JSON.stringify(helpers) !== JSON.stringify(this.helpers)) this.update(helpers);
  }

  private update(helpers: HelperStatus[]): void {
    this.onHelpers((this.helpers = helpers));
  }
}
