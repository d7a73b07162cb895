/* Watching and pacing a shared SVM on real workers. */
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { until } from './service.js';

/** Who has scored slices of the run's last job. */
export async function helpersOf(service, id) {
  return (await service.run(id)).jobs.at(-1).helpers?.filter(({ slices }) => slices > 0) ?? [];
}

/** The worker that began to lead the run last. */
export function leaderOf(workers, id) {
  const since = (worker) => worker.events('sharing').findLast(({ run }) => run === id)?.time ?? '';
  return until(() => workers.filter(since).sort((a, b) => since(b).localeCompare(since(a)))[0]);
}

function signal(leader, name) {
  try {
    process.kill(leader.events('solving').at(-1).solver, name);
  } catch {
    // Its worker has ended it.
  }
}

/** Holds the leader's solver until `probe` gives something, so that a small SVM lasts on any machine. */
export function held(leader, probe) {
  signal(leader, 'SIGSTOP');
  // A held solver would outlive its worker.
  onTestFinished(() => signal(leader, 'SIGCONT'));
  return until(probe);
}

/** Holds the leader until so many workers have joined it, and lets it go once they have all scored a slice. */
export async function untilHelped(service, leader, id, count) {
  await held(leader, async () => (await service.run(id)).jobs.at(-1).helpers?.length >= count);
  await slowly(leader, async () => (await helpersOf(service, id)).length >= count);
}

/** Lets the leader's solver run only now and then, until `probe` gives something. */
export function slowly(leader, probe) {
  const step = async () => {
    signal(leader, 'SIGCONT');
    await sleep(5);
    signal(leader, 'SIGSTOP');
    await sleep(100);
    return probe();
  };
  return until(step, String(probe)).finally(() => signal(leader, 'SIGCONT'));
}
