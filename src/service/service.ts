/* Job control for the library and the command line, which may also name files, and start workers. */
import { resolve } from 'node:path';
import { KakariError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { openStore, type Store } from '../store/store.js';
import { corpusOf, type CorpusInput } from '../training/library.js';
import { checkSpec, type RunSpec } from '../runs/spec.js';
import { LocalQueue } from '../queue/local.js';
import type { Schedule } from '../queue/queue.js';
import { checkTiming, type CronTiming, type Timing } from '../queue/timing.js';
import { Worker, type WorkerOptions } from '../../workers/worker.js';
import { RunControl, type Submitted } from './run-control.js';

export interface ServiceOptions {
  /** Default: `KAKARI_REDIS_URL`. With neither, runs wait in this process for `startWorker`. */
  readonly redis?: string;
  /** An open store, a folder or `s3://BUCKET/FOLDER`. Default: `KAKARI_STORE`, or the folder `models`. */
  readonly store?: string | Store;
  /** With no Redis: keep the runs in the store, so that the next process goes on with them. */
  readonly keepRuns?: boolean;
}

/** Treebanks to store, or the digest or name of a corpus that is stored already. For a labelling, texts. */
export type CorpusChoice = CorpusInput | { readonly stored: string };

/** Paths, or a stored text. */
type TextChoice = string | readonly string[] | { readonly stored: string };

export interface RunRequest extends Omit<RunSpec, 'corpus' | 'dev' | 'unlabelled' | 'labels'> {
  readonly corpus: CorpusChoice;
  readonly dev?: CorpusChoice;
  /** Text or morphemes for `teacher` to label. */
  readonly unlabelled?: TextChoice;
  /** A teacher's output, to learn from beside the corpus. */
  readonly labels?: TextChoice;
}

/** Opens the queue and the store. Close it when done. */
export async function openService(options: ServiceOptions = {}): Promise<Service> {
  const { redis = process.env.KAKARI_REDIS_URL, keepRuns } = options;
  const store = typeof options.store === 'object' ? options.store : await openStore(options.store);
  if (!redis) return new Service(await LocalQueue.open(keepRuns ? store.blobs : undefined), store);
  const { RedisQueue } = await import('../queue/redis.js');
  return new Service(await RedisQueue.open(redis), store);
}

export class Service extends RunControl {
  declare readonly store: Store;
  private readonly ownWorkers: Worker[] = [];

  /** Stores the corpora, checks the run and queues it. */
  async submit(request: RunRequest, timing: Timing = {}): Promise<Submitted> {
    const checked = checkTiming(timing);
    await this.checkWorkers(specOf(request));
    return this.enqueue(await this.storeInputs(request), checked);
  }

  /** Submits the run each time that the schedule comes round, while any worker is up. */
  async schedule(request: RunRequest, timing: CronTiming): Promise<Schedule> {
    const checked = this.checkSchedule(timing);
    return this.addSchedule(await this.storeInputs(request), checked);
  }

  /** Takes jobs in this process, and solves them in children of it. */
  async startWorker(options: WorkerOptions = {}): Promise<Worker> {
    const { queue, store } = this;
    const worker = await Worker.start(
      {
        queue,
        store,
        clean: (keepDays) => this.clean(keepDays),
        onSchedule: async ({ spec, priority }, occurrence) => {
          const { id } = await this.enqueue(spec, { priority }, occurrence);
          options.log?.({ level: 'info', event: 'submitted', run: id, due: occurrence });
        },
      },
      options,
    );
    this.ownWorkers.push(worker);
    return worker;
  }

  /** Stops the workers that it started. */
  async close(): Promise<void> {
    await Promise.all(this.ownWorkers.map((worker) => worker.stop()));
    await this.queue.close();
  }

  /** The one place where a request's paths become references into the store. */
  private async storeInputs(request: RunRequest): Promise<RunSpec> {
    const { corpus, dev, unlabelled, labels } = request;
    const spec = specOf(request);
    for (const model of [spec.from, spec.teacher, spec.model])
      if (model !== undefined) await this.store.models.findForRun(model);
    if (spec.kind === 'label') return { ...spec, corpus: await this.storeText(corpus) };
    const encoder = spec.options?.encoder;
    // A worker may have started in another folder.
    const folder = encoder !== undefined && (await exists(encoder)) && resolve(encoder);
    return {
      ...spec,
      ...(folder && { options: { ...spec.options, encoder: folder } }),
      corpus: await this.storeCorpus(corpus),
      dev: dev === undefined ? undefined : await this.storeCorpus(dev),
      unlabelled: unlabelled && (await this.storeText(unlabelled)),
      labels: labels && (await this.storeText(labels)),
    };
  }

  private async storeCorpus(corpus: CorpusChoice): Promise<string> {
    if (typeof corpus === 'object' && 'stored' in corpus) return corpus.stored;
    return (await this.store.corpora.add(await corpusOf(corpus))).digest;
  }

  private async storeText(text: CorpusChoice): Promise<string> {
    if (typeof text === 'object' && 'stored' in text) return text.stored;
    if (typeof text === 'object' && 'sentences' in text)
      throw new KakariError('a labelling reads files', 'Give their paths, or a stored text');
    return (await this.store.texts.add(text)).digest;
  }
}

/** Checks all but the inputs, which stand empty until they are stored. */
function specOf({ corpus, dev, unlabelled, labels, ...rest }: RunRequest): RunSpec {
  return checkSpec({
    ...rest,
    corpus: corpus === undefined ? undefined : '',
    dev: dev && '',
    unlabelled: unlabelled && '',
    labels: labels && '',
  });
}
