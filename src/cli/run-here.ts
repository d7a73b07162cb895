/* `kakari cv` and `kakari sweep`. */
import type { Command } from 'commander';
import { saveModel } from '../model/model.js';
import { checkName, checkTag } from '../store/names.js';
import { openStore } from '../store/store.js';
import { runInProcess, type InProcessOptions } from '../runs/in-process.js';
import { accuracyOf, resultsTable } from '../runs/result-tables.js';
import { openModel } from './open-model.js';
import { openCorpus } from './options.js';
import { note, report } from './output.js';
import { ProgressBar } from './progress-bar.js';
import { addRunOptions, checkOutputs, definitionOf, openDev, RUN_HELP, writeResults } from './run-options.js';
import type { RunFlags } from './run-options.js';

export function registerRun(program: Command, kind: 'cv' | 'sweep'): void {
  addRunOptions(program.command(kind).description(RUN_HELP[kind]), kind).action(
    (sources: string[], flags: RunFlags, command: Command) => run(kind, sources, flags, command),
  );
}

function narrator(bar: ProgressBar): InProcessOptions {
  let job = { label: '', index: 0, count: 1 };
  const started = performance.now();
  return {
    onStart: ({ engine, reason }) => note(`Engine: ${engine.description}; ${reason}.`),
    onJob: (next) => (job = next),
    onProgress({ done: share }) {
      const done = (job.index + share) / job.count;
      const seconds = (performance.now() - started) / 1000;
      bar.update(done, job.label, done > 0.02 ? (seconds * (1 - done)) / done : undefined);
    },
  };
}

async function run(
  kind: 'cv' | 'sweep',
  sources: string[],
  flags: RunFlags,
  command: Command,
): Promise<void> {
  const { output, publish, tag: tags, engine, backend, threads, deviceMemory } = flags;
  const definition = definitionOf(kind, flags, command);
  const name = checkName(publish ?? kind);
  tags?.forEach(checkTag);
  const publishes = definition.final && (output === undefined || publish !== undefined || tags !== undefined);
  const store = publishes ? await openStore(flags.store) : undefined;
  await store?.check();
  await checkOutputs(flags, [...sources, ...(flags.dev ?? [])]);
  const from = flags.from === undefined ? undefined : await openModel(flags.from, flags);
  const corpus = await openCorpus(sources, flags);
  const options = { engine, backend, threads, deviceMemory, from, dev: await openDev(flags) };
  const bar = new ProgressBar();
  const { model, parses, ...results } = await runInProcess(corpus, definition, {
    ...options,
    ...narrator(bar),
  }).finally(() => bar.clear());

  if (model && output !== undefined) await saveModel(model, output);
  const stored = model && (await store?.models.publish(name, model, { tags, accuracy: accuracyOf(results) }));
  await writeResults(flags, results, parses);
  report({ ...results[kind], model: stored?.reference ?? output }, flags.json, () => resultsTable(results));
  if (output !== undefined) note(`Wrote ${output}.`);
  if (stored) note(`Published ${stored.reference} to ${store!.location}.`);
}
