import { basename } from 'node:path';
import type { Command } from 'commander';
import { describePlace } from '../../base/errors.js';
import { checkWritable } from '../../base/files.js';
import { formatScores } from '../../evaluation/report.js';
import { formatTable } from '../../evaluation/table.js';
import { saveModel, summarise, type ModelSummary } from '../../model/model.js';
import type { Settings } from '../../model/settings.js';
import { chooseEngine, type EngineOptions } from '../../engines/choose.js';
import { checkpointFile } from '../../training/checkpoint.js';
import { epochsBesideLinks } from '../../training/options/epochs.js';
import { formerSettings } from '../../training/options/migrate.js';
import { resolveSettings } from '../../training/options/resolve.js';
import { teachingOf } from '../../training/library.js';
import { trainModel, type TrainingContext } from '../../training/train.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, collect, openCorpus } from '../options/common.js';
import { count, describeForecast, duration, note, report } from '../output.js';
import { downloadReporter, ProgressBar } from '../progress-bar.js';
import { addEngineOptions, addTeacherOptions, addTrainOptions, trainOptionsOf } from '../options/train.js';
import { addTrainingHelp } from '../options/training-help.js';

interface Flags extends CorpusOptions, EngineOptions, ModelFlags {
  readonly output: string;
  readonly dev?: string[];
  readonly from?: string;
  readonly teacher?: string;
  readonly unlabelled?: string[];
  readonly labels?: string[];
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('train')
    .description('train a parser on treebanks')
    .requiredOption('-o, --output <model>', 'the model file to write')
    .option('--dev <corpus>', 'score the model on this treebank; may be repeated', collect)
    .option('--from <model>', 'start from this model, to adapt it to a new treebank');
  addTeacherOptions(addTrainingHelp(command, 'train'));
  for (const add of [addTrainOptions, addEngineOptions, addCorpusOptions, addModelOptions]) add(command);
  command.option('--json', 'print the result as JSON').action(train);
}

async function train(sources: string[], flags: Flags, command: Command): Promise<void> {
  const { output } = flags;
  const from = flags.from === undefined ? undefined : await openModel(flags.from, flags);
  const settings = resolveSettings(trainOptionsOf(command), from?.settings);
  await checkWritable(
    output,
    [sources, flags.dev, flags.unlabelled, flags.labels].flatMap((each) => each ?? []),
  );
  const { engine, reason } = await chooseEngine({ ...flags, onTrial: note });
  const corpus = await openCorpus(sources, flags);
  const dev = flags.dev && (await openCorpus(flags.dev, { ...flags, ids: undefined }));
  const teacher = flags.teacher === undefined ? undefined : await openModel(flags.teacher, flags);
  const reading = { encoding: flags.encoding, onNote: (message: string) => note(`Note: ${message}.`) };
  const taught = await teachingOf({ ...flags, teacher }, reading);
  const teaching = taught && { ...taught, name: flags.teacher && basename(flags.teacher) };
  const labelled = count(teaching?.text.sentences.length ?? 0, 'sentence');
  if (teaching) note(teacher ? `${teaching.name} labels ${labelled}.` : `The labels hold ${labelled}.`);
  note(
    `Training ${settings.algorithm} on ${count(corpus.sentences.length, 'sentence')}. Engine: ${engine.description}; ${reason}.`,
  );

  const checkpoint = checkpointFile(`${output}.checkpoint`);
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => stop.abort(signal));
  const bar = new ProgressBar();
  try {
    const former = formerSettings(trainOptionsOf(command), from?.settings, teacher !== undefined);
    const context = {
      engine,
      dev,
      from,
      teaching,
      former,
      checkpoint,
      threads: flags.threads,
      signal: stop.signal,
    };
    const model = await trainModel(corpus, settings, { ...context, ...narrator(bar) }).finally(() =>
      bar.clear(),
    );
    await saveModel(model, output);
    await checkpoint.remove();
    const result = {
      model: output,
      engine: engine.description,
      seconds: performance.now() / 1000,
      ...summarise(model),
    };
    report(
      result,
      flags.json,
      (summary) => `${describe(summary)}\nWrote ${output} in ${duration(summary.seconds)}.\n`,
    );
  } catch (error) {
    if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
    note(`Stopped. The same command resumes from ${checkpoint.name}.`);
    process.exitCode = error === 'SIGINT' ? 130 : 143;
  }
}

function narrator(bar: ProgressBar): Partial<TrainingContext> {
  return {
    onDownload: downloadReporter(),
    onForecast: (forecast) => note(`Expect ${describeForecast(forecast)}.`),
    onProgress: ({ done, role, epoch, secondsLeft }) =>
      bar.update(done, `${role}, epoch ${epoch}`, secondsLeft),
    onNote(message) {
      bar.clear();
      note(`${message}.`);
    },
    onResume: ({ role, epoch }) =>
      note(`Resuming from the checkpoint${role ? `: ${role}, epoch ${epoch}` : ''}.`),
    onEpoch({ role, epoch, objective, violation, supportVectors, devAccuracy }) {
      if (!role.endsWith('links')) return;
      const parts = [`objective ${objective.toPrecision(5)}`, `violation ${violation.toFixed(3)}`];
      if (supportVectors > 0) parts.push(count(supportVectors, 'support vector'));
      if (devAccuracy !== undefined) parts.push(`dev sample ${devAccuracy.toFixed(2)}%`);
      bar.clear();
      note(`${role}, epoch ${epoch}: ${parts.join(', ')}`);
    },
    onRetokenize({ boundaries, moved, merged, misaligned: [first] }) {
      note(
        `Retokenized: of ${boundaries} bunsetsu boundaries, ${moved} were moved to a token's edge and ${merged} dropped.`,
      );
      if (first) note(`  The first is at ${describePlace(first)}: ${first.reason}`);
    },
  };
}

function remedyFor({ epochs, sampled }: ModelSummary['classifiers'][string], settings: Settings): string {
  if (epochs >= epochsBesideLinks(settings, 'svm')) return 'raise --max-epochs';
  return sampled ? 'it is a sample; lower --tolerance to go on' : 'lower --tolerance or --cost';
}

function describe({ settings, classifiers, scores, encoder }: ModelSummary): string {
  const rows = Object.entries(classifiers).map(([role, each]) => [
    role,
    each.examples,
    each.features,
    each.supportVectors ?? '',
    each.epochs,
    each.objective?.toPrecision(5) ?? '',
    each.gap?.toPrecision(2) ?? '',
    each.converged === undefined ? '' : each.converged ? 'yes' : `no: ${remedyFor(each, settings)}`,
  ]);
  const titles = ['classifier', 'examples', 'features', 'SVs', 'epochs', 'objective', 'gap', 'converged'];
  const read = encoder
    ? `Encoder: ${encoder.name}${encoder.revision ? `@${encoder.revision}` : ''}, layer ${encoder.layer}.\n`
    : '';
  return (
    formatTable([titles, ...rows]) + read + (scores ? `\nOn the dev corpus:\n${formatScores(scores)}` : '')
  );
}
