/* The view of all runs and schedules. */
import type { Schedule } from '../../queue/queue.js';
import type { RunSummary } from '../../queue/run.js';
import { apiPath, call, poll, type View } from './api.js';
import { html, update } from './dom.js';
import {
  badge,
  button,
  card,
  date,
  empty,
  heading,
  KIND_NAMES,
  link,
  progress,
  score,
  table,
} from './parts.js';

function runTable(runs: readonly RunSummary[]): HTMLElement {
  if (runs.length === 0)
    return empty(
      'There are no runs yet. ',
      html('a', { href: '#/new' }, 'Submit one'),
      ', or use “kakari submit”.',
    );
  return table(runs, [
    [
      'Run',
      ({ id, name, kind }) => [link('runs', id, name), html('small', { class: 'muted' }, KIND_NAMES[kind])],
      'name',
    ],
    ['State', (run) => (run.state === 'running' ? progress(run) : badge(run.state))],
    ['Jobs', ({ jobsCompleted, jobCount }) => `${jobsCompleted} of ${jobCount}`, 'figure wide'],
    ['Accuracy', ({ accuracy }) => score(accuracy), 'figure'],
    ['Model', ({ model }) => model && link('models', model), 'wide'],
    ['Submitted', ({ submitted }) => date(submitted), 'wide'],
  ]);
}

function scheduleTable(schedules: readonly Schedule[]): HTMLElement {
  return table(schedules, [
    ['Run', ({ spec }) => [spec.name, html('small', { class: 'muted' }, KIND_NAMES[spec.kind])], 'name'],
    ['Schedule', ({ cron, timezone }) => [html('code', {}, cron), ` ${timezone}`], 'wide'],
    ['Next', ({ next }) => next && date(next)],
    ['', ({ id }) => button('Remove', () => call(apiPath('schedules', id), { method: 'DELETE' })), 'figure'],
  ]);
}

export const runsView: View = (main, { signal }) =>
  poll(signal, async () => {
    const [runs, schedules] = await Promise.all([
      call<RunSummary[]>(apiPath('runs')),
      call<Schedule[]>(apiPath('schedules')),
    ]);
    update(
      main,
      heading('Runs', undefined, html('a', { class: 'button primary', href: '#/new' }, 'New run')),
      card('', runTable(runs)),
      schedules.length > 0 && card('Schedules', scheduleTable(schedules)),
    );
  });
