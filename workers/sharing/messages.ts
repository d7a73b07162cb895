/* What a leader's solver asks of its worker, and the team that those questions make. */
import { messageOf } from '../../src/base/errors.js';
import type { Problem } from '../../src/engines/problem.js';
import type { Delivery, LeaderTimes, Need, Round, Team } from '../../src/learners/svm/shared/team.js';
import { SharedFiles } from '../../src/queue/slices/shared-files.js';
import type { Blobs } from '../../src/store/blobs.js';

export type LeaderQuestion =
  /** Answered with the folder of its files. */
  | { readonly open: { readonly examples: number } }
  /** Answered with whether the problem should now be stored. */
  | { readonly round: Round }
  | { readonly saved: { readonly bytes: number } | { readonly error: string } }
  | { readonly need: Need }
  | { readonly close: LeaderTimes };

export type AskWorker = <Answer>(question: LeaderQuestion) => Promise<Answer>;

/** The solver stores the problem itself, since that is too large to hand over. */
export async function openTeam(problem: Problem, blobs: Blobs, ask: AskWorker): Promise<Team> {
  const files = new SharedFiles(blobs, await ask<string>({ open: { examples: problem.signs.length } }));
  return {
    async send(round) {
      if (!(await ask<boolean>({ round }))) return;
      const saved = await files.saveProblem(problem).then(
        (bytes) => ({ bytes }),
        (error: unknown) => ({ error: messageOf(error) }),
      );
      await ask({ saved });
    },
    next: (need) => ask<Delivery>({ need }),
    close: (times) => ask({ close: times }),
  };
}
