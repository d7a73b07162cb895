/* `npm run bench`: Kakari and each peer on PATH, side by side. docs/benchmarks.md gives the method. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { packageFile } from '../src/base/files.js';
import { collect, number, wholeNumber } from '../src/cli/options/common.js';
import { fail, note } from '../src/cli/output.js';
import { endWithParent, relaunch } from '../src/cli/relaunch.js';
import { BACKENDS } from '../src/engines/choose.js';
import { PreloadError } from '../src/engines/tensor/tensorflow/binding.js';
import { formatTable } from '../src/evaluation/table.js';
import { sharedCorpus } from '../test/support/corpora.js';
import { Bench, type SectionFlags, type Table } from './support/bench.js';
import { best } from './sections/best.js';
import { bilateral } from './sections/bilateral.js';
import { browser } from './sections/browser.js';
import { encoder } from './sections/encoder.js';
import { formats } from './sections/formats.js';
import { ginza } from './sections/ginza.js';
import { kernel } from './sections/kernel.js';
import { label, labelMemory } from './sections/label.js';
import { libsvm, wholeCorpus } from './sections/libsvm.js';
import { parsing } from './sections/parsing.js';
import { queue } from './sections/queue.js';
import { rawText } from './sections/raw-text.js';
import { largeRun, scale } from './sections/scale.js';
import { singleScan } from './sections/single-scan.js';
import { splitting } from './sections/splitting.js';
import { spread } from './sections/spread.js';
import { startUp } from './sections/start-up.js';
import { chosen, labelCurve, million, student } from './sections/student.js';
import { tensorCommands, tensorMemory } from './sections/tensor-commands.js';
import { tensor } from './sections/tensor.js';
import { tensorflow } from './sections/tensorflow.js';
import { training } from './sections/training.js';
import { transfer } from './sections/transfer.js';

const SECTIONS = {
  training,
  libsvm,
  'whole-corpus': wholeCorpus,
  kernel,
  tensorflow,
  parsing,
  'raw-text': rawText,
  'start-up': startUp,
  splitting,
  formats,
  ginza,
  browser,
  bilateral,
  'single-scan': singleScan,
  transfer,
  encoder,
  best,
  'label-curve': labelCurve,
  student,
  chosen,
  million,
  scale,
  'large-run': largeRun,
  spread,
  queue,
  label,
  'label-memory': labelMemory,
};
/** These need a tensor backend, so they run only when named. */
const TENSOR_SECTIONS = { tensor, 'tensor-commands': tensorCommands, 'tensor-memory': tensorMemory };
const ALL_SECTIONS = { ...SECTIONS, ...TENSOR_SECTIONS };
type Section = keyof typeof ALL_SECTIONS;

interface Flags extends SectionFlags {
  readonly dev?: string[];
  readonly other?: string[];
  readonly only?: Section[];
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
    for (const table of await ALL_SECTIONS[name](bench, flags)) {
      tables.push(table);
      if (!json) console.log(`${table.title}\n${formatTable(table.rows)}`);
    }
  }
  if (json) console.log(JSON.stringify(tables, null, 2));
}

endWithParent();
await new Command('npm run bench --')
  .argument(
    '[corpus...]',
    'treebanks with JUMAN tags to train on (default: KWDLC and WAC in ../shared/corpora)',
  )
  .option('--dev <corpus...>', 'treebanks to score on')
  .option('--other <train dev...>', 'a training and a dev treebank of another domain (default: Kyoto)')
  .addOption(new Option('--only <section...>', 'run these sections alone').choices(Object.keys(ALL_SECTIONS)))
  .option(
    '--against <main.js>',
    "for start-up, splitting and large-run: another build's dist/src/cli/main.js",
  )
  .option('--encoder <name>', 'for encoder: a pretrained encoder')
  .option('-m, --model <file>', 'for ginza: one more model; may be repeated', collect)
  .option('--plots <folder>', 'for scale, label-curve and student: where to write the plots', 'build')
  .option('--folds <k>', 'for best and queue: how many folds', wholeNumber(2), 5)
  .option(
    '--taught <file>',
    'for the sections on large corpora and students: a corpus that a model has labelled',
    sharedCorpus('taught.cabocha'),
  )
  .option('--more-labels <file...>', 'for label-curve and student: more output of parse --probabilities')
  .option(
    '--size <n>',
    'for bilateral, single-scan, spread and tensor: train on this many sentences',
    wholeNumber(1),
  )
  .addOption(new Option('--backend <name...>', 'for tensor: the backends to compare').choices(BACKENDS))
  .option('--tolerance <t>', "for tensor: the solver's tolerance", number)
  .option('--threads <n>', "for best and tensor: the SIMD engine's threads", wholeNumber(1))
  .option('--algorithm <name...>', 'for tensor-commands: the parsers to train')
  .option('--rounds <n>', 'repeat short runs this often, and take the quickest', wholeNumber(1), 3)
  .option('--json', 'print the tables as JSON')
  .action(run)
  .parseAsync()
  .catch((error: unknown) =>
    error instanceof PreloadError ? relaunch({ LD_PRELOAD: error.libraries }) : fail(error),
  );
