/*
 * What a shared SVM keeps in the store for its helpers, while it has any:
 *
 *   problem                 the examples
 *   series-FIRST/round-N    a round's examples, and its α or the changes to it
 */
import { pack, unpack, type ContainerKind } from '../../base/container.js';
import type { Problem } from '../../engines/problem.js';
import type { Round } from '../../learners/svm/shared/team.js';
import { placeOf, type Blobs } from '../../store/blobs.js';
import { MissingError } from '../../store/errors.js';

const SHARED: ContainerKind = { name: 'shared', version: 1, remedy: 'Cancel the run and retry it' };

/** Each `save` gives the bytes that it wrote. */
export class SharedFiles {
  constructor(
    private readonly blobs: Blobs,
    private readonly folder: string,
  ) {}

  saveProblem({ start, ...problem }: Problem): Promise<number> {
    return this.save('problem', problem);
  }

  async problem(): Promise<Problem> {
    const problem = await this.read<Problem>('problem');
    if (problem) return problem;
    const file = placeOf(this.blobs, `${this.folder}/problem`);
    throw new MissingError('it is not in the store', 'Give every worker the same store', { file });
  }

  saveRound(round: Round): Promise<number> {
    return this.save(`series-${round.first}/round-${round.number}`, round);
  }

  /** Nothing once its series is over. */
  round(first: number, number: number): Promise<Round | undefined> {
    return this.read(`series-${first}/round-${number}`);
  }

  removeSeries(first: number): Promise<void> {
    return this.blobs.removeFolder(`${this.folder}/series-${first}`);
  }

  remove(): Promise<void> {
    return this.blobs.removeFolder(this.folder);
  }

  private async save(name: string, value: object): Promise<number> {
    const bytes = pack(SHARED, value);
    await this.blobs.put(`${this.folder}/${name}`, bytes);
    return bytes.length;
  }

  private async read<T>(name: string): Promise<T | undefined> {
    const key = `${this.folder}/${name}`;
    const bytes = await this.blobs.get(key);
    return bytes && (unpack(SHARED, bytes, placeOf(this.blobs, key)) as T);
  }
}
