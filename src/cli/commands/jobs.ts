/* `jobs`, `watch`, `cancel` and `retry`. */
import type { Command } from 'commander';
import { formatTable, type Cell } from '../../evaluation/table.js';
import type { Schedule, WorkerInfo } from '../../queue/queue.js';
import type { RunSummary } from '../../queue/run.js';
import type { Service } from '../../service/service.js';
import { formatRun, follow, percent, warnIfUnattended } from '../runs/follow.js';
import { addModelOptions } from '../open-model.js';
import { wholeNumber } from '../options/common.js';
import { count, duration, report, when } from '../output.js';
import { addResultOptions, checkOutputs, type ResultFlags } from '../options/run.js';
import { addKeepOption, addRedisOption, withRedis, type ServiceFlags } from '../options/service.js';

interface Flags extends ServiceFlags, ResultFlags {
  readonly limit: number;
  readonly keepDays: number;
  readonly wait?: boolean;
}

type Action = (service: Service, flags: Flags, id: string) => Promise<void>;

function finish(command: Command, action: Action): void {
  if (!command.options.some(({ long }) => long === '--json'))
    command.option('--json', 'print the result as JSON');
  addModelOptions(addRedisOption(command)).action(() => {
    const flags = command.opts<Flags>();
    return withRedis(flags, (service) => action(service, flags, command.args[0]));
  });
}

export function register(program: Command): void {
  const jobs = program
    .command('jobs')
    .description('list runs, schedules and workers, or show or remove a run');
  finish(
    jobs
      .command('list', { isDefault: true })
      .description('list the runs, or show the jobs of one')
      .argument('[id]')
      .option('--limit <n>', 'how many of the newest runs to list', wholeNumber(1), 50),
    async (service, flags, id) =>
      id === undefined ? list(service, flags) : report(await service.run(id), flags.json, formatRun),
  );
  finish(
    jobs.command('remove <id>').alias('rm').description('forget a run that has ended; its model stays'),
    async (service, { json }, id) => report(await service.remove(id), json, () => `Removed ${id}.\n`),
  );
  finish(
    addKeepOption(
      jobs.command('clean').description('remove old runs, their checkpoints, and corpora that nothing needs'),
    ),
    async (service, { json, keepDays }) =>
      report(
        await service.clean(keepDays),
        json,
        ({ runs, corpora }) => `Removed ${count(runs, 'run')} and ${count(corpora, 'stored input')}.\n`,
      ),
  );
  finish(
    addResultOptions(
      program.command('watch <id>').description('follow a run to its end, and print its result'),
    ),
    async (service, flags, id) => {
      await checkOutputs(flags);
      await warnIfUnattended(service, await service.run(id));
      await follow(service, id, flags);
    },
  );
  finish(
    program.command('cancel <id>').description('stop a run, or remove a schedule'),
    async (service, { json }, id) =>
      report(
        await (id.startsWith('cron-') ? service.unschedule(id) : service.cancel(id)),
        json,
        () => `Cancelled ${id}.\n`,
      ),
  );
  finish(
    program
      .command('retry <id>')
      .description('queue again what a failed or cancelled run left undone')
      .option('--wait', 'follow the run to its end'),
    retry,
  );
}

async function retry(service: Service, flags: Flags, id: string): Promise<void> {
  const run = await service.retry(id);
  await warnIfUnattended(service, run);
  if (flags.wait) return follow(service, id, flags);
  report(
    run,
    flags.json,
    ({ jobCount, jobsCompleted }) => `Queued ${count(jobCount - jobsCompleted, 'job')} of ${id} again.\n`,
  );
}

function runRow({
  id,
  name = '',
  state,
  done,
  secondsLeft,
  accuracy,
  model = '',
  submitted,
}: RunSummary): Cell[] {
  const left = secondsLeft === undefined ? '' : duration(secondsLeft);
  return [id, state, percent(done), left, accuracy?.toFixed(2) ?? '', model, when(submitted), name];
}

function scheduleRow({ id, spec, cron, timezone, next }: Schedule): Cell[] {
  return [id, spec.kind, cron, timezone, next ? when(next) : '', spec.name ?? ''];
}

function workerRow({ id, engine, run, job, helping }: WorkerInfo): Cell[] {
  return [id, engine, run ? `${helping ? 'helping with ' : ''}${run} ${job}` : 'idle'];
}

async function list(service: Service, { json, limit }: Flags): Promise<void> {
  const [runs, schedules, workers] = await Promise.all([
    service.runs(limit),
    service.schedules(),
    service.workers(),
  ]);
  const table = (titles: string[], rows: Cell[][], none: string): string =>
    rows.length > 0 ? formatTable([titles, ...rows]) : none;
  const tables = [
    table(
      ['run', 'state', 'done', 'left', 'accuracy', 'model', 'submitted', 'name'],
      runs.map(runRow),
      'There are no runs.\n',
    ),
    table(['schedule', 'kind', 'cron', 'time zone', 'next', 'name'], schedules.map(scheduleRow), ''),
    table(['worker', 'engine', 'job'], workers.map(workerRow), 'No worker is up.\n'),
  ];
  report({ runs, schedules, workers }, json, () => tables.filter(Boolean).join('\n'));
}
