/*
 * What a run's jobs keep so that it can go on after a stop, on the queue or in one process:
 *
 *   JOB.checkpoint   while the job is unfinished
 *   JOB.shared/      while other workers help with its SVM
 *   JOB.output       what the job hands to the last one
 */
import { pack, unpack, type ContainerKind } from '../base/container.js';
import { placeOf, type Blobs } from '../store/blobs.js';
import { MissingError } from '../store/errors.js';
import type { CheckpointPlace } from '../training/checkpoint.js';
import type { JobOutput } from './jobs.js';

const OUTPUT: ContainerKind = { name: 'output', version: 1, remedy: 'Delete it and retry the run' };

export function writeOutput(blobs: Blobs, key: string, output: JobOutput): Promise<void> {
  return blobs.put(key, pack(OUTPUT, output));
}

/** `remedy` is for when it is not there. */
export async function readOutput(blobs: Blobs, key: string, remedy: string): Promise<JobOutput> {
  const file = placeOf(blobs, key);
  const bytes = await blobs.get(key);
  if (!bytes) throw new MissingError('it is not in the store', remedy, { file });
  return unpack(OUTPUT, bytes, file) as JobOutput;
}

export class JobFiles {
  constructor(
    private readonly blobs: Blobs,
    private readonly folder: string,
  ) {}

  get location(): string {
    return placeOf(this.blobs, this.folder);
  }

  checkpoint(job: string, interval: number): CheckpointPlace {
    const key = `${this.folder}/${job}.checkpoint`;
    return {
      name: placeOf(this.blobs, key),
      interval,
      read: () => this.blobs.get(key),
      write: (bytes) => this.blobs.put(key, bytes),
    };
  }

  sharedFolder(job: string): string {
    return `${this.folder}/${job}.shared`;
  }

  hasOutput(job: string): Promise<boolean> {
    return this.blobs.has(`${this.folder}/${job}.output`);
  }

  output(job: string): Promise<JobOutput> {
    const remedy = 'Give every worker the same store, then retry the run';
    return readOutput(this.blobs, `${this.folder}/${job}.output`, remedy);
  }

  async saveOutput(job: string, output: JobOutput): Promise<void> {
    await writeOutput(this.blobs, `${this.folder}/${job}.output`, output);
    await this.blobs.remove(`${this.folder}/${job}.checkpoint`);
  }

  remove(): Promise<void> {
    return this.blobs.removeFolder(this.folder);
  }
}
