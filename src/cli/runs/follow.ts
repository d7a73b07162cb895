/* Showing a queued run, and following it to its end. */
import { pipeline } from 'node:stream/promises';
import { KakariError } from '../../base/errors.js';
import { writeWhole } from '../../base/files.js';
import { formatScores } from '../../evaluation/report.js';
import { formatTable } from '../../evaluation/table.js';
import { hasEnded, type Job, type Run } from '../../queue/run.js';
import type { Service } from '../../service/service.js';
import { resultsTable } from '../../runs/result-tables.js';
import { needsGpu } from '../../runs/spec.js';
import { showControls } from '../../formats/io/writing/base-writer.js';
import { count, describeForecast, duration, note, report, when } from '../output.js';
import { ProgressBar } from '../progress-bar.js';
import { writeResults, type ResultFlags } from '../options/run.js';

export const percent = (done: number): string => `${Math.floor(100 * done)}%`;

function formatResult({ result }: Run): string {
  if (!result) return '';
  const parts = [
    resultsTable(result),
    result.labelled ? `Labelled ${count(result.labelled.sentences, 'sentence')}.\n` : '',
    result.scores ? `On the dev corpus:\n${formatScores(result.scores)}` : '',
    result.model
      ? `Published ${result.model}${result.exports?.length ? `, with exports to ${result.exports.join(', ')}` : ''}.\n`
      : '',
  ];
  return parts.filter(Boolean).join('\n');
}

export function formatRun(run: Run): string {
  const { id, name, state, at, secondsLeft, jobs } = run;
  const left = secondsLeft === undefined ? '' : `, ${duration(secondsLeft)} left`;
  const title = `${id}${name ? ` (${showControls(name)})` : ''}: ${state}${state === 'scheduled' ? ` for ${when(at!)}` : left}\n`;
  const rows = jobs.map((job) => [
    job.label,
    job.state,
    percent(job.done),
    job.accuracy?.toFixed(2) ?? '',
    job.starts,
    job.worker ?? '',
  ]);
  const errors = jobs.flatMap(({ label, error }) => (error ? `${label}: ${error}\n` : [])).join('');
  const helpers = jobs.flatMap(({ label, helpers = [] }) =>
    helpers.map(({ worker, engine, slices, active }) => [
      worker,
      label,
      active ? 'helping' : 'done',
      slices,
      engine,
    ]),
  );
  const help =
    helpers.length > 0 && formatTable([['helper', 'job', 'state', 'slices', 'engine'], ...helpers]);
  const table = formatTable([['job', 'state', 'done', 'accuracy', 'starts', 'worker'], ...rows]);
  return [title, table, help, errors, formatResult(run)].filter(Boolean).join('\n');
}

export async function warnIfUnattended(service: Service, run: Run): Promise<void> {
  const gpu = needsGpu(run.spec);
  if (hasEnded(run) || (await service.workers()).some((worker) => worker.gpu || !gpu)) return;
  note(
    `No ${gpu ? 'GPU ' : ''}worker is up, so the run will wait. "kakari worker${gpu ? ' --gpu' : ''}" starts one.`,
  );
}

/** A line for each worker that is helping with a job. */
function helpersOf({ label, state, helpers = [] }: Job): string[] {
  return helpers
    .filter(({ active }) => active && state === 'running')
    .map(({ worker, engine }) => `${label}: ${worker} is helping, on ${engine}`);
}

function labelWithHelpers(job: Job): string {
  const { length } = helpersOf(job);
  return length > 0 ? `${job.label}, with ${count(length, 'helper')}` : job.label;
}

function newsOf({ label, state, accuracy, error, resumed, forecast }: Job): string | undefined {
  if (state === 'completed' && accuracy !== undefined) return `${label}: ${accuracy.toFixed(2)}%`;
  if (state === 'running' && resumed) return `${label}: resumed at epoch ${resumed.epoch}`;
  if (state === 'running' && forecast) return `${label}: expect ${describeForecast(forecast)}`;
  return state === 'failed' ? `${label}: ${error}` : undefined;
}

/** The sentences go to the file, or else to stdout unless JSON has. */
async function writeLabels(service: Service, run: Run, { output, json }: ResultFlags): Promise<void> {
  for (const message of run.result!.labelled!.notes) note(`Note: ${message}.`);
  if (output !== undefined) await writeWhole(output, await service.labels(run.id));
  else if (!json) await pipeline(await service.labels(run.id), process.stdout, { end: false });
  note(formatResult(run).trimEnd());
}

/** Shows progress until the run ends, then its result. A run that did not complete is an error. */
export async function follow(service: Service, id: string, flags: ResultFlags): Promise<void> {
  const bar = new ProgressBar();
  const told = new Set<string>();
  const tell = (message: string): void => {
    bar.clear();
    note(message);
  };
  let run!: Run;
  for await (run of service.watch(id, { onOutage: ({ message }) => tell(`Still waiting, but ${message}`) })) {
    if (hasEnded(run)) break;
    for (const news of run.jobs.flatMap((job) => [newsOf(job), ...helpersOf(job)]))
      if (news && !told.has(news) && told.add(news)) tell(news);
    const running = run.jobs.filter(({ state }) => state === 'running').map(labelWithHelpers);
    bar.update(run.done, running.join('; ') || run.state, run.secondsLeft);
  }
  bar.clear();
  if (flags.json || run.kind !== 'label') report(run, flags.json, formatResult);
  if (!run.result) {
    const cause = run.error ? `failed: ${run.error.replace(/\.$/, '')}` : 'was cancelled';
    throw new KakariError(`${id} ${cause}`, `"kakari retry ${id}" goes on with what is left`);
  }
  if (run.result.labelled) return writeLabels(service, run, flags);
  await writeResults(flags, run.result, flags.parses === undefined ? undefined : await service.parses(id));
  if (flags.output === undefined) return;
  if (!run.model) throw new KakariError(`${id} trained no final model`, 'Submit it with --final');
  const { models } = service.store;
  await writeWhole(flags.output, await models.bytes(await models.find(run.model)));
}
