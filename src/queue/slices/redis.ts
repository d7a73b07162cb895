/*
 * The queues of slices in Redis. `kakari:offers` is the set of their ids, `kakari:offer:ID` holds an offer for
 * as long as its leader renews it, and `kakari:offer:ID:helpers` orders its helpers by when their places lapse.
 * The slices are jobs in the BullMQ queue `slices-ID`. Each returns its scores.
 */
import { randomUUID } from 'node:crypto';
import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { SourceOptions } from '../queue.js';
import { PREFIX } from '../run-registry.js';
import type {
  Helper,
  HelperQueue,
  LeaderQueue,
  Offer,
  SliceJob,
  SliceQueues,
  SliceResult,
} from './slice-queue.js';

const OFFERS = `${PREFIX}:offers`;
const offerKey = (id: string): string => `${PREFIX}:offer:${id}`;
const helpersKey = (id: string): string => `${offerKey(id)}:helpers`;
const queueName = (id: string): string => `slices-${id}`;

/** How long a helper's `take` waits. */
const BLOCK_SECONDS = 1;

/** By Redis's clock, since the workers' clocks may differ. */
const DROP_LAPSED = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  redis.call('ZREMRANGEBYSCORE', KEYS[2], '-inf', now)`;

const RENEW_OFFER = `${DROP_LAPSED}
  redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[1])
  redis.call('SADD', KEYS[3], ARGV[3])
  return redis.call('ZRANGE', KEYS[2], 0, -1)`;

const HOLD_PLACE = `${DROP_LAPSED}
  if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
  if not redis.call('ZSCORE', KEYS[2], ARGV[2]) and redis.call('ZCARD', KEYS[2]) >= tonumber(ARGV[3]) then return 0 end
  redis.call('ZADD', KEYS[2], now + ARGV[1], ARGV[2])
  redis.call('PEXPIRE', KEYS[2], ARGV[1])
  return 1`;

interface Returned {
  readonly worker: string;
  /** Doubles, in base 64. */
  readonly scores?: string;
}

export class RedisSliceQueues implements SliceQueues {
  /** Each has a connection of its own. */
  private readonly workers = new Set<Worker>();

  constructor(
    private readonly redis: Redis,
    private readonly options: Pick<SourceOptions, 'lockMs' | 'onError'>,
  ) {}

  lead(offer: Offer): LeaderQueue {
    const { redis, options } = this;
    const { id } = offer;
    const queue = this.openQueue(id);
    const worker = this.openWorker(id);
    const renewal = [offerKey(id), helpersKey(id), OFFERS, options.lockMs, JSON.stringify(offer), id];
    return {
      renew: async () =>
        ((await redis.eval(RENEW_OFFER, 3, ...renewal)) as string[]).map((json) => JSON.parse(json)),
      add: async (slices) => void (await queue.addBulk(slices.map((data) => ({ name: offer.run, data })))),
      async collect() {
        const jobs = (await queue.getCompleted()).filter((job) => job !== undefined);
        // One connection keeps its commands in order, so nothing here or below needs to wait for an answer.
        for (const job of jobs) job.remove().catch(options.onError);
        return jobs.flatMap(({ data, returnvalue }) => (returnvalue ? resultOf(data, returnvalue) : []));
      },
      async take() {
        const token = randomUUID();
        const job = await worker.getNextJob(token, { block: false });
        job?.moveToCompleted(null, token, false).catch(options.onError);
        return job?.data;
      },
      close: async () => {
        await this.closeWorker(worker);
        await this.remove(id, queue);
      },
    };
  }

  /** It also clears away what a dead leader has left. */
  async offers(): ReturnType<SliceQueues['offers']> {
    const { redis } = this;
    const found = (await redis.smembers(OFFERS)).map(async (id) => {
      const [json, helpers] = await Promise.all([redis.get(offerKey(id)), redis.zcard(helpersKey(id))]);
      if (json === null) await this.remove(id, this.openQueue(id));
      return json === null ? [] : [{ ...(JSON.parse(json) as Offer), helpers }];
    });
    return (await Promise.all(found)).flat().filter(({ helpers, places }) => helpers < places);
  }

  async join({ id, places }: Offer, helper: Helper): Promise<HelperQueue | undefined> {
    const { redis, options } = this;
    const member = JSON.stringify(helper);
    const renew = async (): Promise<boolean> =>
      (await redis.eval(HOLD_PLACE, 2, offerKey(id), helpersKey(id), options.lockMs, member, places)) === 1;
    if (!(await renew())) return undefined;
    const worker = this.openWorker(id);
    return {
      renew,
      async take() {
        const token = randomUUID();
        const job = await worker.getNextJob(token);
        const complete = async (scores?: Float64Array): Promise<void> => {
          const text =
            scores && Buffer.from(scores.buffer, scores.byteOffset, scores.byteLength).toString('base64');
          // This fails if the queue has gone or the lock has run out, and then nobody waits for the scores.
          await job!
            .moveToCompleted({ worker: helper.worker, scores: text }, token, false)
            .catch(() => undefined);
        };
        return job && { slice: job.data, complete };
      },
      close: async () => {
        await Promise.all([this.closeWorker(worker), redis.zrem(helpersKey(id), member)]);
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.workers].map((worker) => this.closeWorker(worker)));
  }

  private openQueue(id: string): Queue<SliceJob, Returned | null> {
    // Events carry the scores too, and nothing reads them.
    const options = { connection: this.redis, prefix: PREFIX, streams: { events: { maxLen: 10 } } };
    return new Queue<SliceJob, Returned | null>(queueName(id), options).on('error', this.options.onError);
  }

  /** It looks for no stalled jobs: the leader has scored a lost slice long before its lock runs out. */
  private openWorker(id: string): Worker<SliceJob, Returned | null> {
    const { lockMs, onError } = this.options;
    const options = {
      connection: this.redis,
      prefix: PREFIX,
      lockDuration: lockMs,
      drainDelay: BLOCK_SECONDS,
    };
    const worker = new Worker<SliceJob, Returned | null>(queueName(id), null, options).on('error', onError);
    this.workers.add(worker);
    return worker;
  }

  private async closeWorker(worker: Worker): Promise<void> {
    this.workers.delete(worker);
    await worker.close(true);
  }

  private async remove(id: string, queue: Queue): Promise<void> {
    try {
      await this.redis.del(offerKey(id), helpersKey(id));
      await queue.obliterate({ force: true });
      await this.redis.srem(OFFERS, id);
    } finally {
      await queue.close();
    }
  }
}

function resultOf(slice: SliceJob, { worker, scores }: Returned): SliceResult {
  const bytes = scores === undefined ? undefined : new Uint8Array(Buffer.from(scores, 'base64'));
  return { slice, worker, scores: bytes && new Float64Array(bytes.buffer, 0, bytes.length >> 3) };
}
