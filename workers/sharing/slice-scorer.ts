/* In a helper's solver process: one shared SVM, loaded once, and its slices scored. */
import type { Engine } from '../../src/engines/engine.js';
import { FrozenScorer } from '../../src/learners/svm/shared/frozen-scorer.js';
import type { SharedFiles } from '../../src/queue/slices/shared-files.js';
import type { SliceJob } from '../../src/queue/slices/slice-queue.js';
import { inGroups } from '../../src/store/blobs.js';

/** Its memory is freed by ending the process. */
export class SliceScorer {
  private constructor(
    private readonly files: SharedFiles,
    private readonly scorer: FrozenScorer,
  ) {}

  static async open(files: SharedFiles, engine: Engine): Promise<SliceScorer> {
    const problem = await files.problem();
    return new SliceScorer(files, new FrozenScorer(await engine.open(problem), problem.signs.length));
  }

  /** Gives nothing for a slice whose series is over. */
  async score(slice: SliceJob): Promise<Float64Array | undefined> {
    const { files, scorer } = this;
    const lacking = scorer.lacking({ number: slice.round, first: slice.first });
    for (const round of await inGroups(lacking, (number) => files.round(slice.first, number))) {
      if (!round) return undefined;
      scorer.add(round);
    }
    return scorer.score(slice, async () => {});
  }
}
