/* There may be no GPU here, so their count is feigned. The solver processes are real, and find none. */
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openService } from '../../src/service/service.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { QUICK } from '../support/service.js';

vi.mock('../../src/engines/choose.js', async (original) => ({
  ...(await original()),
  countGpus: () => 2,
  gpuEnvironment: (index) => ({ CUDA_VISIBLE_DEVICES: `GPU-feigned-${index}` }),
}));

const scratch = scratchFolder();

it.runIf(process.platform === 'linux')('gives each GPU a solver process of its own', async () => {
  const service = await openService({ redis: '', store: scratch });
  onTestFinished(() => service.close());
  const { id } = await service.submit({ kind: 'cv', corpus: SAMPLE_DEV, folds: 2, options: QUICK });
  const solvers = new Set();
  await service.startWorker({ log: ({ solver }) => solver && solvers.add(solver) });
  expect((await service.wait(id)).state).toBe('completed');
  const pinned = [...solvers].map(
    (pid) => /GPU-feigned-\d/.exec(readFileSync(`/proc/${pid}/environ`, 'latin1'))[0],
  );
  expect(pinned.sort()).toEqual(['GPU-feigned-0', 'GPU-feigned-1']);
});
