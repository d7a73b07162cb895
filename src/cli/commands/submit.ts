/* `kakari submit`, with the runs that train. */
import type { Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { EXPORT_TARGETS, type ExportTarget } from '../../export/export.js';
import { checkName } from '../../store/names.js';
import { openStore } from '../../store/store.js';
import type { CorpusChoice, Service } from '../../service/service.js';
import { RUN_KINDS, type RunDefinition } from '../../runs/definition.js';
import { checkSpec, type RunSpec } from '../../runs/spec.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, openCorpus } from '../options/common.js';
import { count, report } from '../output.js';
import { addRunOptions, checkOutputs, definitionOf, RUN_HELP, type RunFlags } from '../options/run.js';
import { registerLabel } from '../runs/submit-label.js';
import {
  addSubmitOptions,
  STORED,
  storedModel,
  storedName,
  submitRun,
  type SubmitFlags,
} from '../runs/submit-run.js';
import { addTeacherOptions } from '../options/train.js';

interface Flags extends RunFlags, SubmitFlags {
  readonly export?: ExportTarget[];
  readonly teacher?: string;
  readonly unlabelled?: string[];
  readonly spread?: RunSpec['spread'];
  readonly keepParses?: boolean;
}

export function register(program: Command): void {
  const submit = program.command('submit').description('queue a run for the workers');
  for (const kind of RUN_KINDS) {
    const command = addSubmitOptions(submit.command(kind).description(RUN_HELP[kind])).option(
      '--export <targets>',
      `store exports with the model: ${EXPORT_TARGETS.join(', ')}`,
      (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
    );
    command.option(
      '--spread <n|off>',
      'share each SVM among up to n workers (default: a large one, among all that are idle)',
      (text) => (/^\d+$/.test(text) ? Number(text) : text),
    );
    if (kind === 'train') addTeacherOptions(command);
    if (kind !== 'train') command.option('--curves', 'score a held-out sample after each epoch');
    if (kind === 'cv') command.option('--keep-parses', 'keep the out-of-fold parses for "watch --parses"');
    addRunOptions(command, kind)
      .addHelpText(
        'after',
        `\nA corpus can also be ${STORED}NAME, one that "kakari submit corpus" has stored.`,
      )
      .action((sources: string[], flags: Flags) => run(kind, sources, flags, command));
  }
  registerLabel(submit);
  const corpus = submit
    .command('corpus')
    .description(`store treebanks under a name, for runs to use as ${STORED}NAME`)
    .requiredOption('--name <name>', 'the name, which is taken from any corpus that had it')
    .option('--json', 'print what was stored as JSON');
  addModelOptions(addCorpusOptions(corpus)).action(storeCorpus);
}

async function storeCorpus(
  sources: string[],
  flags: CorpusOptions & ModelFlags & { name: string; json?: boolean },
): Promise<void> {
  const name = checkName(flags.name, 'corpus');
  const { corpora } = await openStore(flags.store);
  const stored = await corpora.add(await openCorpus(sources, flags), name);
  report(
    stored,
    flags.json,
    ({ sentences }) => `Stored ${count(sentences, 'sentence')} as ${STORED}${name}.\n`,
  );
}

async function choose(sources: readonly string[], options: CorpusOptions): Promise<CorpusChoice> {
  const stored = storedName(sources, options.ids === undefined);
  if (stored !== undefined && options.userDictionary !== undefined)
    throw new KakariError('a stored corpus takes no --user-dictionary', "Give the treebank's files");
  return stored === undefined ? openCorpus(sources, options) : { stored };
}

async function run(
  kind: RunDefinition['kind'],
  sources: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { wait, name, publish, tag: tags, gpu } = flags;
  const { engine, backend, threads, deviceMemory } = flags;
  const file = (['output', 'csv', 'parses'] as const).find((key) => flags[key] !== undefined);
  if (file && !wait) {
    const instead = { output: '--publish NAME', csv: '"kakari watch --csv" later', parses: '--keep-parses' }[
      file
    ];
    throw new KakariError(`--${file} writes a file here when the run ends`, `Add --wait, or use ${instead}`);
  }
  const definition = definitionOf(kind, flags, command);
  const spec = checkSpec({
    ...definition,
    ...{ name, publish, tags, gpu, export: flags.export, engine: { engine, backend, threads, deviceMemory } },
    parses: definition.parses || flags.keepParses,
    corpus: '',
    spread: flags.spread,
    teacher: flags.teacher,
    unlabelled: flags.unlabelled && '',
    labels: flags.labels && '',
  });
  await checkOutputs(
    flags,
    [sources, flags.dev, flags.unlabelled, flags.labels].flatMap((each) => each ?? []),
  );
  const storedText = async ({ store }: Service, paths: string[]): Promise<{ stored: string }> => ({
    stored: storedName(paths) ?? (await store.texts.add(paths, { encoding: flags.encoding })).digest,
  });

  await submitRun(flags, async (service) => ({
    ...spec,
    corpus: await choose(sources, flags),
    dev: flags.dev && (await choose(flags.dev, { ...flags, ids: undefined, userDictionary: undefined })),
    from: await storedModel(service, flags.from, 'starting-point'),
    teacher: await storedModel(service, flags.teacher, 'teacher'),
    unlabelled: flags.unlabelled && (await storedText(service, flags.unlabelled)),
    labels: flags.labels && (await storedText(service, flags.labels)),
  }));
}
