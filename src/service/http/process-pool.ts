/* The child processes that do the server's heavy work. */
import type { Store } from '../../store/store.js';
import { Child } from '../../../workers/child-process.js';
import type { EncoderDownloads, LacksEncoder } from './encoder-downloads.js';
import type { TaskRequest, Task } from './tasks.js';
import { HttpError } from './limits.js';

export interface PoolLimits {
  readonly atOnce: number;
  readonly waiting: number;
  readonly seconds: number;
}

/** A few child processes, and a short queue of requests for them. */
export class ProcessPool {
  private readonly all: Child<TaskRequest>[];
  /** The last one freed is the first used, since it has the model loaded. */
  private readonly free: Child<TaskRequest>[];
  private readonly waiting: ((child: Child<TaskRequest>) => void)[] = [];
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly encoders: EncoderDownloads,
    private readonly limits: PoolLimits,
  ) {
    this.all = Array.from(
      { length: limits.atOnce },
      () => new Child<TaskRequest>('server', 'src/service/http/task-process.js'),
    );
    this.free = [...this.all];
  }

  /** A task whose client has gone, as `signal` tells, is not begun. */
  async run<Reply>(task: Task, signal: AbortSignal): Promise<Reply> {
    const { waiting, seconds } = this.limits;
    const { location, bucket } = this.store;
    if (this.free.length === 0 && this.waiting.length >= waiting) {
      throw new HttpError(429, `${waiting} such requests are waiting already`, 'Try again shortly');
    }
    const child =
      this.free.pop() ?? (await new Promise<Child<TaskRequest>>((resolve) => this.waiting.push(resolve)));
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      child.kill();
    }, 1000 * seconds);
    try {
      if (signal.aborted || this.closed) throw new HttpError(503, 'the request was given up');
      const reply = await child.call<Reply>({ ...task, location, bucket });
      const lacking = (reply as Partial<LacksEncoder> | undefined)?.lacksEncoder;
      if (lacking) throw this.encoders.refusal(lacking);
      return reply;
    } catch (error) {
      if (!late) throw error;
      throw new HttpError(
        413,
        `the work is past the limit of ${seconds} seconds`,
        'Send less at a time, or use the command line',
      );
    } finally {
      clearTimeout(timer);
      const next = this.waiting.shift();
      if (next) next(child);
      else this.free.push(child);
    }
  }

  close(): void {
    this.closed = true;
    for (const child of this.all) child.kill();
  }
}
