/* `kakari cv` and `kakari sweep`. */
import { join } from 'node:path';
import type { Command } from 'commander';
import { checkWritable } from '../../base/files.js';
import { saveModel } from '../../model/model.js';
import { checkName, checkTag } from '../../store/names.js';
import { openStore } from '../../store/store.js';
import { runInProcess, type InProcessOptions } from '../../runs/in-process.js';
import type { RunOutput } from '../../runs/jobs.js';
import { accuracyOf, resultsTable } from '../../runs/result-tables.js';
import { openModel } from '../open-model.js';
import { openCorpus } from '../options/common.js';
import { describeForecast, note, report } from '../output.js';
import { downloadReporter, ProgressBar } from '../progress-bar.js';
import {
  addRunOptions,
  checkOutputs,
  definitionOf,
  openDev,
  RUN_HELP,
  writeResults,
} from '../options/run.js';
import type { RunFlags } from '../options/run.js';

interface Flags extends RunFlags {
  readonly checkpoints?: string;
}

export function registerRun(program: Command, kind: 'cv' | 'sweep'): void {
  addRunOptions(program.command(kind).description(RUN_HELP[kind]), kind)
    .option('--checkpoints <folder>', 'where to keep finished folds until the run ends (default: here)')
    .action((sources: string[], flags: Flags, command: Command) => run(kind, sources, flags, command));
}

function progressReporter(bar: ProgressBar): InProcessOptions {
  let job = { label: '', index: 0, count: 1 };
  let skipped = 0;
  let hasForecast = false;
  const started = performance.now();
  const tell = (message: string): void => {
    bar.clear();
    note(message);
  };
  return {
    onJob(next) {
      job = next;
      if (!next.finished) return;
      skipped++;
      tell(`${next.label}: finished earlier`);
    },
    onResume: ({ epoch }) => tell(`${job.label}: resumed at epoch ${epoch}`),
    onForecast({ seconds, megabytes }) {
      // The jobs that are left are each much like the first.
      if (!hasForecast)
        tell(`Expect ${describeForecast({ seconds: seconds * (job.count - job.index), megabytes })}.`);
      hasForecast = true;
    },
    onTrial: tell,
    onDownload: downloadReporter(),
    onProgress({ done: share }) {
      const done = (job.index + share) / job.count;
      const gained = done - skipped / job.count;
      const seconds = (performance.now() - started) / 1000;
      bar.update(done, job.label, gained > 0.02 ? (seconds * (1 - done)) / gained : undefined);
    },
  };
}

/** A run can do without the default folder, but not without one that was asked for. */
async function checkpointFolder({ checkpoints }: Flags): Promise<string | undefined> {
  try {
    await checkWritable(join(checkpoints ?? '.', 'run.checkpoint'));
    return checkpoints ?? '.';
  } catch (error) {
    if (checkpoints !== undefined) throw error;
    return void note(
      'This folder cannot be written to, so no checkpoints are kept. --checkpoints names another.',
    );
  }
}

async function run(kind: 'cv' | 'sweep', sources: string[], flags: Flags, command: Command): Promise<void> {
  const { output, publish, tag: tags, engine, backend, threads, deviceMemory, labels, encoding } = flags;
  const definition = definitionOf(kind, flags, command);
  const name = checkName(publish ?? kind);
  tags?.forEach(checkTag);
  const publishes = definition.final && (output === undefined || publish !== undefined || tags !== undefined);
  const store = publishes ? await openStore(flags.store) : undefined;
  await store?.check();
  await checkOutputs(flags, [...sources, ...(flags.dev ?? []), ...(labels ?? [])]);
  const from = flags.from === undefined ? undefined : await openModel(flags.from, flags);
  const corpus = await openCorpus(sources, flags);
  const options = {
    engine,
    backend,
    threads,
    deviceMemory,
    from,
    labels,
    encoding,
    dev: await openDev(flags),
  };
  const checkpoints = await checkpointFolder(flags);
  const bar = new ProgressBar();

  async function deliver({ model, parses, ...results }: RunOutput): Promise<void> {
    bar.clear();
    if (model && output !== undefined) await saveModel(model, output);
    const stored =
      model && (await store?.models.publish(name, model, { tags, accuracy: accuracyOf(results) }));
    await writeResults(flags, results, parses);
    report({ ...results[kind], model: stored?.reference ?? output }, flags.json, () => resultsTable(results));
    if (output !== undefined) note(`Wrote ${output}.`);
    if (stored) note(`Published ${stored.reference} to ${store!.location}.`);
  }

  const stop = new AbortController();
  let kept: string | undefined;
  const onStart: InProcessOptions['onStart'] = ({ engine, reason }, folder) => {
    note(`Engine: ${engine.description}; ${reason}.`);
    kept = folder;
    if (kept) for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort(signal));
  };
  try {
    const run = { ...options, ...progressReporter(bar), checkpoints, onStart, signal: stop.signal };
    await runInProcess(corpus, definition, run, deliver).finally(() => bar.clear());
  } catch (error) {
    if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
    note(`Stopped. The same command resumes from ${kept}.`);
    process.exitCode = error === 'SIGINT' ? 130 : 143;
  }
}
