/* `npm run bench`: Kakari and each peer on PATH, side by side. docs/benchmarks.md gives the method. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { packageFile } from '../src/base/files.js';
import { wholeNumber } from '../src/cli/options.js';
import { fail, note } from '../src/cli/output.js';
import { formatTable } from '../src/evaluation/table.js';
import { sharedCorpus } from '../test/support/corpora.js';
import { Bench, type Table } from './suite/bench.js';
import { transfer } from './suite/domains.js';
import { encoder } from './suite/encoder.js';
import { kernel } from './suite/kernel.js';
import { label, labelMemory } from './suite/label.js';
import { libsvm, wholeCorpus } from './suite/libsvm.js';
import { parsing } from './suite/parsing.js';
import { rawText } from './suite/raw-text.js';
import { scale } from './suite/scale.js';
import { startUp } from './suite/start-up.js';
import { million, student } from './suite/student.js';
import { training } from './suite/training.js';

const SECTIONS = {
  training,
  libsvm,
  'whole-corpus': wholeCorpus,
  kernel,
  parsing,
  'raw-text': rawText,
  'start-up': (bench: Bench, { against }: Flags) => startUp(bench, against),
  transfer,
  encoder: (bench: Bench, flags: Flags) => encoder(bench, flags.encoder),
  student: (bench: Bench, flags: Flags) => student(bench, flags.encoder),
  million,
  scale,
  label,
  'label-memory': labelMemory,
};
type Section = keyof typeof SECTIONS;

interface Flags {
  readonly dev?: string[];
  readonly other?: string[];
  readonly only?: Section[];
  readonly against?: string;
  readonly encoder?: string;
  readonly rounds: number;
  readonly json?: boolean;
}

function defaultCorpora(split: string): string[] {
  const found = ['kwdlc', 'wac'].flatMap((name) => sharedCorpus(`${name}-${split}`) ?? []);
  if (found.length > 0) return found;
  note(`No ${split} corpus was given. Using the sample, which is too small to time anything but start-up.`);
  return [packageFile(`samples/${split}.knp`)];
}

async function run(train: string[], flags: Flags): Promise<void> {
  const { dev, other, only, rounds, json } = flags;
  const folder = mkdtempSync(join(tmpdir(), 'kakari-bench-'));
  process
    .on('exit', () => rmSync(folder, { recursive: true, force: true }))
    .on('SIGINT', () => process.exit(130));
  const bench = new Bench(
    train.length > 0 ? train : defaultCorpora('train'),
    dev ?? defaultCorpora('dev'),
    other ??
      (train.length > 0 ? [] : ['train', 'dev'].flatMap((split) => sharedCorpus(`kyoto-${split}`) ?? [])),
    folder,
    rounds,
  );
  const tables: Table[] = [];
  for (const name of only ?? (Object.keys(SECTIONS) as Section[])) {
    for (const table of await SECTIONS[name](bench, flags)) {
      tables.push(table);
      if (!json) console.log(`${table.title}\n${formatTable(table.rows)}`);
    }
  }
  if (json) console.log(JSON.stringify(tables, null, 2));
}

await new Command('npm run bench --')
  .argument(
    '[corpus...]',
    'treebanks with JUMAN tags to train on (default: KWDLC and WAC in ../shared/corpora)',
  )
  .option('--dev <corpus...>', 'treebanks to score on')
  .option('--other <train dev...>', 'a training and a dev treebank of another domain (default: Kyoto)')
  .addOption(new Option('--only <section...>', 'run these sections alone').choices(Object.keys(SECTIONS)))
  .option('--against <main.js>', "for start-up: another build's dist/src/cli/main.js")
  .option('--encoder <name>', "for encoder, and the student's teacher: a pretrained encoder")
  .option('--rounds <n>', 'repeat short runs this often, and take the quickest', wholeNumber(1), 3)
  .option('--json', 'print the tables as JSON')
  .action(run)
  .parseAsync()
  .catch(fail);
