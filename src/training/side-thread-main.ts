/* What a run's side thread does: see side-thread.ts. */
import { parentPort, workerData } from 'node:worker_threads';
import { simdEngine } from '../engines/simd/engine.js';
import type { EpochReport } from '../learners/svm/solver-state.js';
import { decodeCorpus } from '../treebank/corpus-codec.js';
import type { SideResult, SideWork } from './side-thread.js';
import { analyse, draw, tasksFor } from './tasks.js';

const { corpus, settings, roles, threads, sharing, taken, done } = workerData as SideWork;
const analyses = analyse(decodeCorpus(corpus));
const engine = simdEngine(threads);

for (const task of tasksFor(settings).reverse()) {
  const index = roles.indexOf(task.role);
  if (index < 0 || Atomics.exchange(taken, index, 1) === 1) continue;
  const epochs: EpochReport[] = [];
  const notes: string[] = [];
  const classifier = await task.learn({
    analyses: draw(analyses, task.settings),
    settings: task.settings,
    engine,
    sharing,
    note: (message) => notes.push(message),
    pause: async (share) => void (done[index] = share),
    epoch: async (report) => void epochs.push(report),
  });
  const result: SideResult = { role: task.role, classifier: classifier ?? null, epochs, notes };
  parentPort!.postMessage(result);
}
