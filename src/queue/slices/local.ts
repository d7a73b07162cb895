/* The queues of slices when there is no Redis, for the solvers of this process. */
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  Helper,
  HelperQueue,
  LeaderQueue,
  Offer,
  SliceJob,
  SliceQueues,
  SliceResult,
} from './slice-queue.js';

const POLL_MS = 2;

interface Entry {
  readonly offer: Offer;
  readonly helpers: Set<Helper>;
  readonly waiting: SliceJob[];
  readonly results: SliceResult[];
}

export class LocalSliceQueues implements SliceQueues {
  private readonly entries = new Map<string, Entry>();

  lead(offer: Offer): LeaderQueue {
    const entry: Entry = { offer, helpers: new Set(), waiting: [], results: [] };
    this.entries.set(offer.id, entry);
    return {
      renew: async () => [...entry.helpers],
      add: async (slices) => void entry.waiting.push(...slices),
      collect: async () => entry.results.splice(0),
      take: async () => entry.waiting.shift(),
      close: async () => void this.entries.delete(offer.id),
    };
  }

  async offers(): ReturnType<SliceQueues['offers']> {
    const all = [...this.entries.values()].map(({ offer, helpers }) => ({ ...offer, helpers: helpers.size }));
    return all.filter(({ helpers, places }) => helpers < places);
  }

  async join({ id, places }: Offer, helper: Helper): Promise<HelperQueue | undefined> {
    const entry = this.entries.get(id);
    if (!entry || entry.helpers.size >= places) return undefined;
    const { helpers, waiting, results } = entry;
    helpers.add(helper);
    return {
      renew: async () => this.entries.has(id),
      async take() {
        const slice = waiting.shift();
        if (!slice) return sleep(POLL_MS, undefined);
        return {
          slice,
          complete: async (scores) => void results.push({ slice, worker: helper.worker, scores }),
        };
      },
      close: async () => void helpers.delete(helper),
    };
  }
}
