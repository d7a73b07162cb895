/*
 * A shared SVM has a queue of its own, for its slices, so they never wait behind other jobs. Nothing in it
 * needs to last: the leader scores whatever does not come back. redis.ts and local.ts each provide it.
 */
import type { EngineOptions } from '../../engines/choose.js';
import type { Slice } from '../../learners/svm/shared/team.js';

/** An SVM that idle workers may help with. */
export interface Offer {
  readonly id: string;
  /** As in a job's data. A worker passes over an offer in a newer format. */
  readonly format: number;
  readonly run: string;
  readonly job: string;
  readonly priority: number;
  /** The most helpers that it takes. */
  readonly places: number;
  readonly gpu: boolean;
  readonly engine?: EngineOptions;
  /** In the store: the problem and its rounds. */
  readonly folder: string;
}

export interface Helper {
  readonly worker: string;
  readonly engine: string;
}

export interface SliceJob extends Slice {
  /** The first round of its series. */
  readonly first: number;
}

export interface SliceResult {
  readonly slice: Slice;
  readonly worker: string;
  /** Absent when the helper gave the slice up. */
  readonly scores?: Float64Array;
}

export interface SliceQueues {
  lead(offer: Offer): LeaderQueue;
  /** The offers that have a free place. */
  offers(): Promise<(Offer & { readonly helpers: number })[]>;
  /** Gives nothing if the offer has ended or has no free place. */
  join(offer: Offer, helper: Helper): Promise<HelperQueue | undefined>;
}

export interface LeaderQueue {
  /** Keeps the offer open, and says who is helping. */
  renew(): Promise<Helper[]>;
  add(slices: readonly SliceJob[]): Promise<void>;
  /** The results that have come since the last call. */
  collect(): Promise<SliceResult[]>;
  /** Takes the next waiting slice off the queue. */
  take(): Promise<Slice | undefined>;
  close(): Promise<void>;
}

export interface HelperQueue {
  /** Keeps the helper's place, and says whether it still has one. */
  renew(): Promise<boolean>;
  /** Waits a moment for a slice. */
  take(): Promise<SliceClaim | undefined>;
  close(): Promise<void>;
}

export interface SliceClaim {
  readonly slice: SliceJob;
  complete(scores?: Float64Array): Promise<void>;
}
