import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { readWhole } from '../../base/files.js';
import { EXPORT_TARGETS, type ExportTarget } from '../../export/export.js';
import { loadModel } from '../../model/model.js';
import { sha256 } from '../../store/blobs.js';
import { checkName } from '../../store/names.js';
import { openStore } from '../../store/store.js';
import type { CorpusChoice, RunRequest, Service } from '../../service/service.js';
import { RUN_KINDS, type RunDefinition } from '../../runs/definition.js';
import { checkSpec } from '../../runs/spec.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { follow, warnIfUnattended } from '../follow.js';
import { addModelOptions, isModelFile, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, number, openCorpus } from '../options.js';
import { count, note, report, when } from '../output.js';
import { addRunOptions, checkOutputs, definitionOf, RUN_HELP, type RunFlags } from '../run-options.js';
import { addRedisOption, hasRedis, withRedis, withService, type ServiceFlags } from '../service-options.js';

interface Flags extends RunFlags, ServiceFlags {
  readonly name?: string;
  readonly export?: ExportTarget[];
  readonly gpu?: boolean;
  readonly keepParses?: boolean;
  readonly priority?: number;
  readonly at?: string;
  readonly cron?: string;
  readonly timezone?: string;
  readonly wait?: boolean;
}

const STORED = 'store:';

export function register(program: Command): void {
  const submit = program.command('submit').description('queue a run for the workers');
  for (const kind of RUN_KINDS) {
    const command = submit
      .command(kind)
      .description(RUN_HELP[kind])
      .option('--name <text>', 'a name for the run, and by default for its model')
      .option('--wait', 'follow the run to its end, and print its result')
      .option('--priority <n>', '1 goes first and 1000 last (default: 100)', number)
      .option('--at <time>', 'start then: 2030-01-31T22:00, 22:00 or +2h')
      .addOption(
        new Option('--cron <schedule>', 'submit it on a schedule such as "0 3 * * *"').conflicts([
          'at',
          'wait',
        ]),
      )
      .option('--timezone <name>', "the schedule's time zone (default: this machine's)")
      .option('--gpu', 'only a worker with a GPU may take it')
      .option(
        '--export <targets>',
        `store exports with the model: ${EXPORT_TARGETS.join(', ')}`,
        (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
      );
    if (kind !== 'train') command.option('--curves', 'score a held-out sample after each epoch');
    if (kind === 'cv') command.option('--keep-parses', 'keep the out-of-fold parses for "watch --parses"');
    addRedisOption(addRunOptions(command, kind))
      .addHelpText(
        'after',
        `\nA corpus can also be ${STORED}NAME, one that "kakari submit corpus" has stored.`,
      )
      .action((sources: string[], flags: Flags) => run(kind, sources, flags, command));
  }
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
  if (!sources.some((source) => source.startsWith(STORED))) return openCorpus(sources, options);
  if (sources.length === 1 && options.ids === undefined) return { stored: sources[0].slice(STORED.length) };
  throw new KakariError(
    'a stored corpus is used whole and alone',
    'Store the sentences that you want under one name',
  );
}

/** Workers cannot read the submitter's files, so a model file goes into the store, once. */
async function storedModel({ store: { models } }: Service, name: string): Promise<string> {
  if (!(await isModelFile(name))) return name;
  const run = `file-${sha256(await readWhole(name))}`;
  return (await models.publish('starting-point', await loadModel(name), { run })).reference;
}

async function run(
  kind: RunDefinition['kind'],
  sources: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const { wait, name, publish, tag: tags, gpu, priority, at, cron, timezone } = flags;
  const { engine, backend, threads, deviceMemory } = flags;
  const file = (['output', 'csv', 'parses'] as const).find((key) => flags[key] !== undefined);
  if (file && !wait) {
    const instead = { output: '--publish NAME', csv: '"kakari watch --csv" later', parses: '--keep-parses' }[
      file
    ];
    throw new KakariError(`--${file} writes a file here when the run ends`, `Add --wait, or use ${instead}`);
  }
  if (timezone !== undefined && cron === undefined)
    throw new KakariError('--timezone is for a schedule', 'Give --cron');
  const definition = definitionOf(kind, flags, command);
  const spec = checkSpec({
    ...definition,
    ...{ name, publish, tags, gpu, export: flags.export, engine: { engine, backend, threads, deviceMemory } },
    parses: definition.parses || flags.keepParses,
    corpus: '',
  });
  await checkOutputs(flags, [...sources, ...(flags.dev ?? [])]);

  await (wait && !hasRedis(flags) ? withService : withRedis)(flags, async (service) => {
    const request: RunRequest = {
      ...spec,
      corpus: await choose(sources, flags),
      dev: flags.dev && (await choose(flags.dev, { ...flags, ids: undefined })),
      from: flags.from === undefined ? undefined : await storedModel(service, flags.from),
    };
    if (cron !== undefined) {
      const schedule = await service.schedule(request, { cron, timezone, priority });
      note(`Scheduled. The first run is at ${when(schedule.next!)}.`);
      return report(schedule, flags.json, ({ id }) => `${id}\n`);
    }
    if (service.isLocal) {
      note('No Redis is configured, so the run takes place on this machine.');
      await service.startWorker(spec.engine);
    }
    const submitted = await service.submit(request, { priority, at });
    const { id, created, state } = submitted;
    if (!created) note(`The same run was submitted before, as ${id}. It is ${state}.`);
    else if (state === 'scheduled') note(`Submitted ${id}, to start at ${when(submitted.at!)}.`);
    else if (wait) note(`Submitted ${id}.`);
    await warnIfUnattended(service, submitted);
    if (wait) await follow(service, id, flags);
    else report(submitted, flags.json, () => `${id}\n`);
  });
}
