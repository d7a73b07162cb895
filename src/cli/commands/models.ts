import type { Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { checkWritable, writeWhole } from '../../base/files.js';
import { formatScores } from '../../evaluation/report.js';
import { formatTable, type Cell } from '../../evaluation/table.js';
import { decodeModel, loadModel, summarise, type ModelSummary } from '../../model/model.js';
import type { StoredModel } from '../../store/models.js';
import { openStore, type Store } from '../../store/store.js';
import { TAG_SET_NAMES } from '../../sentence/tag-sets.js';
import { loadFileOrShipped } from '../../model/shipped.js';
import { addModelOptions, isModelFile, type ModelFlags } from '../open-model.js';
import { collect } from '../options/common.js';
import { count, report, when } from '../output.js';

interface Flags extends ModelFlags {
  readonly output?: string;
  readonly export?: string;
  readonly tag?: string[];
  readonly all?: boolean;
  readonly json?: boolean;
}

type Action = (store: Store, flags: Flags, ...args: string[]) => Promise<void>;

export function register(program: Command): void {
  const models = program
    .command('models')
    .description("list, show, push, pull, tag and remove the store's models");
  const add = (usage: string, help: string, action: Action): Command => {
    const command = models.command(usage, { isDefault: usage.startsWith('list') }).description(help);
    return addModelOptions(command)
      .option('--json', 'print the result as JSON')
      .action(async () =>
        action(await openStore(command.opts<Flags>().store), command.opts(), ...command.args),
      );
  };
  add('list [name]', 'list every version of every model, or of one', list);
  add('show <model>', 'show how a model was trained: NAME[@VERSION or TAG], or a file', show);
  add('push <file> <name>', 'publish a model file as the next version of a name', push).option(
    '--tag <tag>',
    'move this tag to it; may be repeated',
    collect,
  );
  add('pull <model>', 'copy a model out of the store', pull)
    .option('-o, --output <file>', 'the file to write (default: NAME.kakari)')
    .option('--export <target>', 'copy its stored export instead, as a .tar.gz');
  add('tag <model> <tag>', 'point a tag at a version', async ({ models }, { json }, model, tag) =>
    report(
      await models.tag(model, tag),
      json,
      ({ name, reference }) => `${name}@${tag} is now ${reference}.\n`,
    ),
  );
  add('untag <name> <tag>', 'remove a tag', async ({ models }, { json }, name, tag) =>
    report(
      await models.untag(name, tag),
      json,
      ({ reference }) => `Took the tag ${tag} from ${reference}.\n`,
    ),
  );
  add('remove <model>', 'remove a version, with its tags and exports', remove)
    .alias('rm')
    .option('--all', 'remove every version of the name');
}

function row({
  reference,
  tags,
  summary: { settings, tagSet },
  accuracy,
  bytes,
  published,
}: StoredModel): Cell[] {
  const score = accuracy ? `${accuracy.value.toFixed(2)} (${accuracy.on})` : '';
  const size = `${(bytes / 1e6).toFixed(1)} MB`;
  return [reference, tags.join(','), settings.algorithm, TAG_SET_NAMES[tagSet], score, size, when(published)];
}

async function list({ models, location }: Store, { json }: Flags, name?: string): Promise<void> {
  if (name !== undefined) await models.find(name);
  const titles = ['model', 'tags', 'algorithm', 'tag set', 'accuracy', 'size', 'published'];
  report(await models.list(name), json, (all) =>
    all.length > 0 ? formatTable([titles, ...all.map(row)]) : `The store ${location} has no models.\n`,
  );
}

function describe({ settings, tagSet, corpora, scores }: ModelSummary, stored?: StoredModel): string {
  const { members, ...own } = settings;
  const rows: Cell[][] = [
    ...Object.entries({
      model: stored?.reference,
      tags: stored?.tags.join(', '),
      published: stored && when(stored.published),
      run: stored?.run,
      accuracy: stored?.accuracy && `${stored.accuracy.value.toFixed(2)} (${stored.accuracy.on})`,
      exports: stored?.exports.join(', '),
      'SHA-256': stored?.digest,
      members: members?.map(({ algorithm }) => algorithm).join(', '),
    }).flatMap(([name, value]) => (value ? [[name, value]] : [])),
    ['tag set', TAG_SET_NAMES[tagSet]],
    ...corpora.map(({ name, sentences }) => ['corpus', `${name}, ${count(sentences, 'sentence')}`]),
    ...Object.entries(own).map(([name, value]) => [name, String(value) || 'none']),
  ];
  return formatTable(rows) + (scores ? `\nOn the dev corpus:\n${formatScores(scores)}` : '');
}

async function show({ models }: Store, { json }: Flags, name: string): Promise<void> {
  if ((await isModelFile(name)) || (await models.shipped(name))) {
    const model = await loadFileOrShipped(name);
    return report({ summary: summarise(model) }, json, ({ summary }) => describe(summary));
  }
  report(await models.find(name), json, (stored) => describe(stored.summary, stored));
}

async function push(
  { models }: Store,
  { json, tag: tags }: Flags,
  file: string,
  name: string,
): Promise<void> {
  report(
    await models.publish(name, await loadModel(file), { tags }),
    json,
    ({ reference }) => `Published ${reference}.\n`,
  );
}

async function pull(
  { models }: Store,
  { json, output, export: target }: Flags,
  reference: string,
): Promise<void> {
  const model = await models.find(reference);
  const file = output ?? `${model.name}.${target === undefined ? 'kakari' : `${target}.tar.gz`}`;
  const bytes = await (target === undefined ? models.bytes(model) : models.exportArchive(model, target));
  if (target === undefined) decodeModel(bytes, model.reference);
  await checkWritable(file);
  await writeWhole(file, bytes);
  report({ file, ...model }, json, () => `Wrote ${model.reference} to ${file}.\n`);
}

async function remove({ models }: Store, { json, all }: Flags, reference: string): Promise<void> {
  const named = await models.find(reference);
  const versions = reference.includes('@') && !all ? [named] : await models.list(named.name);
  if (versions.length > 1 && !all) {
    throw new KakariError(
      `${named.name} has ${versions.length} versions`,
      `Name one, such as ${named.reference}, or give --all`,
    );
  }
  for (const version of versions) await models.remove(version.reference);
  report(versions, json, () => versions.map((version) => `Removed ${version.reference}.\n`).join(''));
}
