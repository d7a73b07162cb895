/* The view of the workers that are up. */
import type { WorkerInfo } from '../../queue/queue.js';
import { apiPath, call, poll, type View } from './api.js';
import { html, update } from './dom.js';
import { badge, card, date, empty, heading, link, table } from './parts.js';

function workerTable(workers: readonly WorkerInfo[]): HTMLElement {
  if (workers.length === 0) return empty('No worker is up, so runs will wait. “kakari worker” starts one.');
  return table(workers, [
    ['Worker', ({ id }) => id, 'name'],
    ['Engine', ({ engine }) => engine],
    ['Device', ({ gpu }) => (gpu ? 'GPU' : 'Processor'), 'wide'],
    [
      'Job',
      ({ run, job, helping }) =>
        run
          ? [link('runs', run), html('small', { class: 'muted' }, helping ? `helping with ${job}` : job)]
          : badge('idle'),
      'name',
    ],
    ['Up since', ({ started }) => date(started), 'wide'],
  ]);
}

export const workersView: View = (main, { info, signal }) =>
  poll(signal, async () => {
    const about = info.redis ? undefined : 'No Redis is configured, so this server runs the jobs itself.';
    update(main, heading('Workers', about), card('', workerTable(await call(apiPath('workers')))));
  });
