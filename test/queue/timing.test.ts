import { expect, it } from 'vitest';
import { describeRun, NOT_STARTED } from '../../src/queue/run.js';
import { checkCron, startTime } from '../../src/queue/timing.js';

const NOW = new Date(2030, 0, 31, 12, 30);

it.each([
  ['+90m', new Date(2030, 0, 31, 14, 0)],
  ['22:00', new Date(2030, 0, 31, 22, 0)],
  ['3:15', new Date(2030, 1, 1, 3, 15)],
  ['2030-02-03', new Date(2030, 1, 3)],
  ['2030-02-03 04:05', new Date(2030, 1, 3, 4, 5)],
  ['2030-02-03T09:00:00+09:00', new Date('2030-02-03T00:00Z')],
])('reads %s as a start time', (text, time) => {
  expect(startTime(text, NOW)).toEqual(time);
});

it.each(['tomorrow', '5', '25:00', '2030-02-30', '2030-13-01', '02/03/2030', ''])('refuses "%s"', (text) => {
  expect(() => startTime(text, NOW)).toThrow(/is not a time/);
});

it.each([
  '0 0 3 * * *',
  '0 3 * * * 2030',
  '0 0 3 * * ? *',
  '0\t3 * * * train',
  '0 3 * *',
  '5',
  ' ',
  '@daily x',
])('refuses the schedule "%s", which has not five fields', (cron) =>
  expect(() => checkCron({ cron })).toThrow(/needs five fields, and has \d. Give the minute/),
);

it.each(['0 3 * * *', ' */5\t3  * * MON ', '@daily'])('takes the schedule "%s"', (cron) => {
  expect(checkCron({ cron }).cron).toBe(cron);
});

it('reckons the time left from the jobs so far, and shows the job of a dead worker as waiting', () => {
  const running = (worker) => ({
    ...NOT_STARTED,
    state: 'running',
    done: 0.5,
    secondsLeft: 30,
    starts: 1,
    worker,
  });
  const record = {
    spec: { kind: 'cv' },
    jobs: ['a', 'b', 'c', 'd', 'finish'].map((id) => ({ id, label: id, weight: 1 })),
    statuses: { a: running('one'), b: running('two') },
  };
  // Two workers share 30 + 30 + 60 + 60 s, and the last job takes 60 s more.
  expect(describeRun(record, new Set(['one', 'two']))).toMatchObject({
    state: 'running',
    done: 0.2,
    secondsLeft: 150,
  });
  expect(describeRun(record, new Set())).toMatchObject({ state: 'waiting', secondsLeft: undefined });
});
