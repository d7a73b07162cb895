/* The worker's loop, with one solver process for each GPU or share of the cores. */
import { randomBytes } from 'node:crypto';
import { availableParallelism, hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { KakariError, messageOf } from '../src/base/errors.js';
import type { Store } from '../src/store/store.js';
import { countGpus, gpuEnvironment, type EngineOptions } from '../src/engines/choose.js';
import { Child } from './child-process.js';
import type { Claim, JobSource, RunQueue, SourceOptions, WorkerInfo } from '../src/queue/queue.js';
import type { Log } from './log.js';
import { JobRunner } from './job-runner.js';
import { Helping, type HelpingSolver } from './sharing/helping.js';
import type { EngineReply, SolverEvent, SolverRequest } from './solver.js';

export interface WorkerOptions extends EngineOptions {
  /** Refuse to start without a GPU. */
  readonly gpu?: boolean;
  /** How many jobs to run at once on the processor. Default 1. With GPUs it is one for each. */
  readonly concurrency?: number;
  /** How long a worker that has gone silent keeps its job. Default 30. */
  readonly lockSeconds?: number;
  /** The time between checkpoints. Default 30. */
  readonly checkpointSeconds?: number;
  /** How long an ended run is kept. By default this worker cleans nothing up. */
  readonly keepDays?: number;
  readonly log?: Log;
}

/** What a worker needs of the service. */
export interface WorkerContext extends Pick<SourceOptions, 'onSchedule'> {
  readonly store: Store;
  readonly queue: RunQueue;
  clean(keepDays: number): Promise<{ runs: number; corpora: number }>;
}

const POLL_MS = 100;
const CLEAN_MS = 3_600_000;
/** How long a stopping worker waits for Redis, once its solvers have stopped. */
const SHUTDOWN_MS = 3000;
/** The same fault is logged this often at most. */
const REPEAT_MS = 30_000;

interface Slot {
  readonly solver: Child<SolverRequest, SolverEvent>;
  info: WorkerInfo;
  /** The options that the solver's process opened its engine with. */
  engine: string;
}

/** Takes jobs from the queue and hands them to solver processes, until it is stopped. */
export class Worker {
  private readonly stopping = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly log: Log;
  private readonly engine: EngineOptions;
  private readonly slots: Slot[] = [];
  private readonly warned = new Map<string, number>();
  private loops: Promise<void>[] = [];
  private source?: JobSource;
  private stopped?: Promise<void>;

  private constructor(
    private readonly context: WorkerContext,
    private readonly options: WorkerOptions,
  ) {
    const {
      engine = options.gpu ? 'tensor' : undefined,
      backend,
      deviceMemory,
      concurrency = 1,
      log = () => undefined,
    } = options;
    const { threads = Math.max(1, Math.floor(availableParallelism() / concurrency)) } = options;
    this.engine = { engine, backend, deviceMemory, threads };
    this.log = log;
  }

  /** Resolves once every engine has passed its self-check. */
  static async start(context: WorkerContext, options: WorkerOptions): Promise<Worker> {
    const worker = new Worker(context, options);
    try {
      await worker.open();
    } catch (error) {
      await worker.stop();
      throw error;
    }
    return worker;
  }

  /** Each solver saves its checkpoint, and its job goes back to the queue. */
  stop(): Promise<void> {
    return (this.stopped ??= this.close());
  }

  private async open(): Promise<void> {
    const { context, options, engine } = this;
    await context.store.check();
    const onProcessor = engine.engine === 'simd' || engine.backend === 'cpu' || engine.backend === 'wasm';
    const gpus = onProcessor ? 0 : countGpus();
    const name = `${hostname()}-${randomBytes(3).toString('hex')}`;
    const count = gpus || (options.concurrency ?? 1);
    for (let index = 0; index < count; index++) {
      const solver = new Child<SolverRequest, SolverEvent>(
        'solver',
        'workers/solver-process.js',
        gpus > 0 ? gpuEnvironment(index) : {},
      );
      const opened = await solver.call<EngineReply>({ engine }).catch((error: unknown) => {
        solver.kill();
        throw error;
      });
      const id = count > 1 ? `${name}-${index + 1}` : name;
      const info = { id, host: hostname(), pid: process.pid, started: new Date().toISOString(), ...opened };
      this.slots.push({ solver, info, engine: JSON.stringify(engine) });
      if (options.gpu && !opened.gpu) {
        throw new KakariError(
          `a GPU is asked for, but the engine is ${opened.engine}`,
          'Leave out --engine and --backend',
        );
      }
    }
    const lockMs = Math.round(1000 * (options.lockSeconds ?? 30));
    const onError = (error: unknown): void => this.warn(messageOf(error));
    const source = (this.source = await context.queue.openSource({
      lockMs,
      onError,
      onSchedule: context.onSchedule,
    }));
    const announce = (): Promise<unknown> => Promise.all(this.slots.map(({ info }) => source.announce(info)));
    await announce();
    for (const warning of await context.queue.warnings()) this.warn(warning);
    this.timers.push(setInterval(() => void announce().catch(onError), lockMs / 4));
    if (options.keepDays !== undefined) {
      const clean = (): void => void this.clean(options.keepDays!).catch(onError);
      this.timers.push(setInterval(clean, CLEAN_MS));
      clean();
    }
    for (const {
      info: { id, engine, gpu },
    } of this.slots) {
      const places = { queue: context.queue.location, store: context.store.location };
      this.log({ level: 'info', event: 'ready', worker: id, engine, gpu, ...places });
    }
    this.loops = this.slots.map((slot) => this.loop(slot, source));
  }

  private async loop(slot: Slot, source: JobSource): Promise<void> {
    const { signal } = this.stopping;
    const pause = (ms: number): Promise<void> => sleep(ms, undefined, { signal }).catch(() => undefined);
    const log: Log = (entry) => this.log({ ...entry, worker: slot.info.id });
    const helping = new Helping(this.asHelper(slot, source), source, signal, log);
    while (!signal.aborted) {
      try {
        const claim = await helping.untilJob();
        await (claim ? this.work(slot, claim, source) : pause(POLL_MS));
      } catch (error) {
        if (!signal.aborted) this.warn(messageOf(error));
        await pause(10 * POLL_MS);
      }
    }
  }

  private async work(slot: Slot, claim: Claim, source: JobSource): Promise<void> {
    const {
      run: { id, spec, submitted, settings, sharing, jobs },
      job,
    } = claim;
    const { location, bucket } = this.context.store;
    const { info: idle, solver } = slot;
    const engine = this.switchEngine(slot, spec.engine);
    const checkpointMs = 1000 * (this.options.checkpointSeconds ?? 30);
    const request = {
      engine,
      job: {
        store: { location, bucket },
        run: { id, spec, submitted, settings, sharing },
        job,
        shard: jobs.find((each) => each.id === job)?.shard,
        shards: jobs.length - 1,
        checkpointMs,
      },
    };
    const log: Log = (entry) => this.log({ ...entry, worker: idle.id });
    this.show(slot, source, { run: id, job });
    try {
      await new JobRunner(claim, {
        worker: idle.id,
        solver,
        request,
        stopping: this.stopping.signal,
        log,
        slices: source.slices,
        blobs: this.context.store.blobs,
        warn: (error) => this.warn(messageOf(error)),
      }).run();
    } finally {
      this.show(slot, source);
    }
  }

  private asHelper(slot: Slot, source: JobSource): HelpingSolver {
    const { solver, info } = slot;
    const { location, bucket } = this.context.store;
    return {
      worker: info.id,
      gpu: info.gpu,
      open: async (offer) =>
        (await solver.call<EngineReply>({ engine: this.switchEngine(slot, offer.engine) })).engine,
      score: ({ engine, folder }, slice) =>
        solver.call({
          engine: this.engineFor(engine),
          slice: { ...slice, folder, store: { location, bucket } },
        }),
      kill: () => solver.kill(),
      show: (offer) => this.show(slot, source, offer && { run: offer.run, job: offer.job, helping: true }),
    };
  }

  private show(slot: Slot, source: JobSource, work?: Pick<WorkerInfo, 'run' | 'job' | 'helping'>): void {
    const { run, job, helping, ...idle } = slot.info;
    slot.info = { ...idle, ...work };
    source.announce(slot.info).catch((error: unknown) => this.warn(messageOf(error)));
  }

  /** A solver's process keeps the engine that it opened first. */
  private switchEngine(slot: Slot, asked?: EngineOptions): EngineOptions {
    const engine = this.engineFor(asked);
    if (slot.engine !== JSON.stringify(engine)) slot.solver.kill();
    slot.engine = JSON.stringify(engine);
    return engine;
  }

  /** A run that names an engine or a backend replaces both of the worker's. */
  private engineFor({ engine, backend, threads, deviceMemory }: EngineOptions = {}): EngineOptions {
    const own = this.engine;
    return {
      ...own,
      ...(((engine && engine !== 'auto') || backend) && { engine, backend }),
      deviceMemory: deviceMemory ?? own.deviceMemory,
      threads: Math.min(threads ?? Infinity, own.threads!),
    };
  }

  private async clean(keepDays: number): Promise<void> {
    const removed = await this.context.clean(keepDays);
    if (removed.runs + removed.corpora > 0) this.log({ level: 'info', event: 'cleaned', ...removed });
  }

  private warn(message: string): void {
    if (this.stopped || Date.now() - (this.warned.get(message) ?? 0) < REPEAT_MS) return;
    if (this.warned.size > 100) this.warned.clear();
    this.warned.set(message, Date.now());
    this.log({ level: 'warn', event: 'warning', message });
  }

  private async close(): Promise<void> {
    const { slots, source } = this;
    this.stopping.abort();
    while (slots.some(({ solver }) => solver.busy)) await sleep(20);
    // If Redis is away, the locks run out and the jobs come back by themselves.
    const withdrawn = Promise.all(this.loops).then(() =>
      Promise.allSettled(slots.map(({ info }) => source?.withdraw(info.id))),
    );
    for (const timer of this.timers) clearInterval(timer);
    await Promise.race([withdrawn, sleep(SHUTDOWN_MS, undefined, { ref: false })]);
    for (const { solver } of slots) solver.kill();
    await Promise.race([source?.close(), sleep(SHUTDOWN_MS, undefined, { ref: false })]);
  }
}
