import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { pack, unpack, type ContainerKind } from '../base/container.js';
import { codeOf, fileError } from '../base/errors.js';
import { writeWhole } from '../base/files.js';
import type { Classifier } from '../model/model.js';
import type { SolverState } from '../learners/svm/solver-state.js';

/** Where a run keeps its checkpoint. */
export interface CheckpointPlace {
  /** For error messages. */
  readonly name: string;
  /** The least time between two saves, in milliseconds. A run that is stopped saves at once. */
  readonly interval: number;
  read(): Promise<Uint8Array | undefined>;
  /** Whole or not at all. */
  write(bytes: Uint8Array): Promise<void>;
}

export interface Checkpoint {
  /** Of the corpus and settings. A checkpoint of another run is not resumed. */
  readonly fingerprint: string;
  /** By role. Null where the step gave no classifier. */
  readonly finished: Record<string, Classifier | null>;
  /** The trees that a teacher has given so far. */
  labels?: Int32Array;
  current?: { readonly role: string; readonly state: SolverState };
}

/** Version 2 may be in the middle of a shared SVM. Any other is still written as version 1. */
const CHECKPOINT: ContainerKind = { name: 'checkpoint', version: 2, remedy: 'Delete it to start afresh' };

export function fingerprintOf(run: unknown): string {
  return createHash('sha256').update(JSON.stringify(run)).digest('hex');
}

export async function readCheckpoint(
  place: CheckpointPlace,
  fingerprint: string,
): Promise<Checkpoint | undefined> {
  const bytes = await place.read();
  const checkpoint = bytes && (unpack(CHECKPOINT, bytes, place.name) as Checkpoint);
  return checkpoint?.fingerprint === fingerprint ? checkpoint : undefined;
}

export function writeCheckpoint(place: CheckpointPlace, checkpoint: Checkpoint): Promise<void> {
  return place.write(pack({ ...CHECKPOINT, version: checkpoint.current?.state.shared ? 2 : 1 }, checkpoint));
}

export function checkpointFile(
  path: string,
  interval = 30_000,
): CheckpointPlace & { remove(): Promise<void> } {
  return {
    name: path,
    interval,
    read: () =>
      readFile(path).catch((error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw fileError(error, path);
        return undefined;
      }),
    write: (bytes) => writeWhole(path, bytes),
    remove: () => rm(path, { force: true }),
  };
}
