/*
 * `kakari train` on a tensor backend against the SIMD engine: time, peak memory, objective and accuracy.
 * With --runs, the memory of one process that trains again and again.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { packageFile } from '../src/base/files.js';
import { wholeNumber } from '../src/cli/options.js';
import { fail } from '../src/cli/output.js';
import { bindingEnvironment } from '../src/engines/tensor/tensorflow/binding.js';
import { formatTable } from '../src/evaluation/table.js';

interface Options {
  readonly dev?: string[];
  readonly backend: string;
  readonly algorithm: string[];
  readonly size?: number;
  readonly tolerance?: string;
  readonly rounds: number;
  readonly runs?: number;
}

interface Measured {
  readonly output: string;
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly megabytes: number;
}

const CLI = packageFile('dist/src/cli/main.js');
const folder = mkdtempSync(join(tmpdir(), 'kakari-bench-'));
const USAGE = join(folder, 'usage.json');
const RECORD_USAGE = `import { writeFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeFileSync(${JSON.stringify(USAGE)}, JSON.stringify(process.resourceUsage())));`;
const TRAIN_AGAIN = `const { train, readCorpus } = await import(process.argv[1]);
  const { corpus, backend, size, runs } = JSON.parse(process.argv[2]);
  const sentences = await readCorpus(corpus);
  for (let run = 1; run <= runs; run++) {
    const sizes = [];
    const onEpoch = () => void sizes.push(Math.round(process.memoryUsage.rss() / 1e6));
    await train(sentences, { size, chunker: false, linkTypes: false }, { backend, onEpoch });
    console.log('run ' + run + ', MB after each epoch: ' + sizes.join(' '));
  }`;

function node(args: string[]): Measured {
  const start = performance.now();
  const output = execFileSync(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(RECORD_USAGE)}`, ...args],
    { encoding: 'utf8', env: { ...process.env, ...bindingEnvironment() }, stdio: 'pipe' },
  );
  const seconds = (performance.now() - start) / 1000;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(readFileSync(USAGE, 'utf8'));
  return {
    output,
    seconds,
    processorSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: (maxRSS * 1024) / 1e6,
  };
}

/** The engines take turns, and each one's quickest round counts. */
function compare(corpus: string[], algorithm: string, options: Options): (string | number)[][] {
  const { backend, size, tolerance, dev, rounds } = options;
  const names = ['simd', backend];
  const train = (name: string): Measured =>
    node([
      ...[CLI, 'train', ...corpus, '-o', join(folder, name), '--algorithm', algorithm],
      ...['--no-chunker', '--no-link-types', '--json', name === 'simd' ? '--engine' : '--backend', name],
      ...(size ? ['--size', `${size}`] : []),
      ...(tolerance ? ['--tolerance', tolerance] : []),
    ]);
  const all = Array.from({ length: rounds }, () => names.map(train));
  const best = names.map((_, at) => all.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[0]);
  const objectives = best.map(({ output }) => JSON.parse(output).classifiers.links.objective);
  return best.map(({ seconds, processorSeconds, megabytes }, at) => [
    algorithm,
    names[at],
    seconds.toFixed(1),
    (seconds / best[0].seconds).toFixed(2),
    processorSeconds.toFixed(1),
    Math.round(megabytes),
    objectives[at].toPrecision(6),
    (100 * Math.abs(objectives[at] / objectives[0] - 1)).toFixed(3),
    dev ? accuracy(join(folder, names[at]), dev).toFixed(2) : '',
  ]);
}

function accuracy(model: string, dev: string[]): number {
  return JSON.parse(node([CLI, 'eval', '-m', model, ...dev, '--json']).output).dependency.accuracy;
}

function measure(corpus: string[], options: Options): void {
  if (options.runs) {
    const library = pathToFileURL(packageFile('dist/src/index.js')).href;
    const args = ['--input-type=module', '-e', TRAIN_AGAIN, library, JSON.stringify({ corpus, ...options })];
    process.stdout.write(node(args).output);
    return;
  }
  const titles = [
    'algorithm',
    'engine',
    'seconds',
    '× simd',
    'processor seconds',
    'peak MB',
    'objective',
    '% from simd',
    'dev accuracy',
  ];
  process.stdout.write(
    formatTable([titles, ...options.algorithm.flatMap((name) => compare(corpus, name, options))]),
  );
}

process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
await new Command('npx tsx bench/tensor-commands.ts')
  .argument('<corpus...>', 'treebanks to train on')
  .option('--dev <corpus...>', 'treebanks on which the models are scored')
  .option('--backend <name>', 'the tensor backend', 'tensorflow')
  .option('--algorithm <name...>', 'the parsers to train', ['tournament'])
  .option('--size <n>', 'train on this many sentences', wholeNumber(1))
  .option('--tolerance <t>', "the solver's tolerance")
  .option('--rounds <n>', 'time each engine this often', wholeNumber(1), 1)
  .option('--runs <n>', "print one process's memory over this many runs, and nothing else", wholeNumber(1))
  .action(measure)
  .parseAsync()
  .catch(fail);
