/* `kakari submit label` and `kakari submit text`. */
import type { Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { parseOptionsSchema } from '../../runs/label/options.js';
import { checkSpec } from '../../runs/spec.js';
import { openStore } from '../../store/store.js';
import { readOptionsOf } from '../options/input.js';
import { addModelOptions, fetchEncoder, type ModelFlags } from '../open-model.js';
import { count, report } from '../output.js';
import { addParseOptions, type ParseFlags } from '../options/parse.js';
import { checkOutputs } from '../options/run.js';
import { within } from '../options/service.js';
import {
  addSubmitOptions,
  STORED,
  storedModel,
  storedName,
  submitRun,
  type SubmitFlags,
} from './submit-run.js';

interface Flags extends ParseFlags, SubmitFlags {
  readonly out?: string;
  readonly shardSize?: number;
  readonly json?: boolean;
}

export function registerLabel(submit: Command): void {
  const command = submit
    .command('label')
    .description('parse any amount of input, in shards that the workers share')
    .argument('<file...>', `files, gzipped files, folders, - for stdin, or ${STORED}NAME`)
    .option('-o, --out <file>', 'with --wait, write the sentences to this file (default: stdout)')
    .option('--shard-size <MB>', 'the input that one job takes (default: 1)', within(0.001, 100_000))
    .option('--json', 'print the run as JSON, in place of its sentences');
  addSubmitOptions(addParseOptions(command)).action(label);

  const text = submit
    .command('text')
    .description(`store input under a name, for "submit label" to use as ${STORED}NAME`)
    .argument('<file...>', 'files, gzipped files, folders, or - for stdin')
    .requiredOption('--name <name>', 'the name, which is taken from any text that had it')
    .option('--encoding <name>', 'the encoding of the files (default: detected)')
    .option('--json', 'print what was stored as JSON');
  addModelOptions(text).action(storeText);
}

async function storeText(
  sources: string[],
  { store, name, encoding, json }: ModelFlags & { name: string; encoding?: string; json?: boolean },
): Promise<void> {
  const stored = await (await openStore(store)).texts.add(sources, { name, encoding });
  report(stored, json, ({ lines, names }) => `Stored ${count(lines, 'line')} as ${STORED}${names[0]}.\n`);
}

async function label(sources: string[], flags: Flags): Promise<void> {
  const { out, name, gpu, threads, encoding, shardSize, userDictionary } = flags;
  if (!flags.wait && out !== undefined)
    throw new KakariError(
      '-o writes a file here when the run ends',
      'Add --wait, or use "kakari watch -o" later',
    );
  const parse = Object.fromEntries(Object.entries(flags).filter(([key]) => key in parseOptionsSchema.shape));
  const shardBytes = shardSize && Math.round(1e6 * shardSize);
  const spec = checkSpec({ kind: 'label', corpus: '', name, gpu, engine: { threads }, parse, shardBytes });
  const stored = storedName(sources);
  const storedWords = userDictionary === undefined ? undefined : storedName([userDictionary]);
  // A fault in the dictionary would otherwise fail every shard.
  if (storedWords === undefined) await readOptionsOf(flags);
  await checkOutputs({ output: out }, [...sources, ...[flags.model ?? [], userDictionary ?? []].flat()]);

  await submitRun({ ...flags, output: out }, async (service) => {
    const { texts } = service.store;
    const model = await storedModel(service, flags.model, 'labeller');
    if (model !== undefined) {
      const { summary } = await service.store.models.findForRun(model);
      if (service.isLocal) await fetchEncoder(summary.encoder);
    }
    const words = storedWords ?? (userDictionary && (await texts.add(userDictionary)).digest);
    const corpus = { stored: stored ?? (await texts.add(sources, { encoding })).digest };
    return { ...spec, corpus, model, parse: { ...spec.parse, userDictionary: words } };
  });
}
