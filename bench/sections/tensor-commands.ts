/* Whole processes that train on a tensor backend. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../src/base/files.js';
import { bindingEnvironment } from '../../src/engines/tensor/tensorflow/binding.js';
import { evaluate } from '../../src/evaluation/evaluate.js';
import type { Cell } from '../../src/evaluation/table.js';
import { loadModel } from '../../src/model/model.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { kakari, measure, measureNode, quickest } from '../support/measure.js';

const TRAIN_AGAIN = `const { train, readCorpus } = await import(process.argv[1]);
  const { sources, backend, size, rounds } = JSON.parse(process.argv[2]);
  const corpus = await readCorpus(sources);
  for (let run = 1; run <= rounds; run++) {
    const sizes = [];
    const onEpoch = () => void sizes.push(Math.round(process.memoryUsage.rss() / 1e6));
    await train(corpus, { size, chunker: false, linkTypes: false }, { backend, onEpoch });
    console.log(sizes.join(' '));
  }`;

export const LINKS_ALONE = ['--no-chunker', '--no-link-types'];

/** `kakari train` against the same on the SIMD engine. */
export async function tensorCommands(bench: Bench, flags: SectionFlags): Promise<Table[]> {
  const {
    backend: backends = ['tensorflow'],
    algorithm: algorithms = ['tournament'],
    size,
    tolerance,
  } = flags;
  const given = [
    ...bench.train,
    ...LINKS_ALONE,
    ...(size ? ['--size', `${size}`] : []),
    ...(tolerance ? ['--tolerance', `${tolerance}`] : []),
  ];
  const commands = Object.fromEntries(algorithms.map((name) => [name, [...given, '--algorithm', name]]));
  return [
    {
      title: 'kakari train on each engine',
      rows: await compareCommands(bench, commands, backends, bench.rounds),
    },
  ];
}

/** A row for each engine and each of the `commands`, which are named arguments of `kakari train`. */
export async function compareCommands(
  bench: Bench,
  commands: Record<string, string[]>,
  backends: string[],
  rounds: number,
): Promise<Cell[][]> {
  const names = ['simd', ...backends];
  const rows: Cell[][] = [
    ['run', 'engine', 'seconds', '× simd', 'processor s', 'MB', 'objective', '% from simd', 'dev'],
  ];
  for (const [title, given] of Object.entries(commands)) {
    const runs = await quickest(rounds, names, async (name) => {
      const engine = [name === 'simd' ? '--engine' : '--backend', name];
      const { env } = process;
      // Or the command would relaunch itself, and the wrong process be measured.
      process.env = { ...env, ...bindingEnvironment() };
      return measureNode(kakari('train', ...given, ...engine, '-o', join(bench.folder, name))).finally(
        () => (process.env = env),
      );
    });
    const models = await Promise.all(names.map((name) => loadModel(join(bench.folder, name))));
    const objectives = models.map(({ classifiers }) => classifiers.links.report.objective ?? NaN);
    for (const [at, { seconds, processor, megabytes }] of runs.entries()) {
      const { dependency } = await evaluate(models[at], await bench.corpus(bench.dev));
      const times = [seconds, seconds / runs[0].seconds, processor].map((figure) => figure.toFixed(2));
      const apart = (100 * Math.abs(objectives[at] / objectives[0] - 1)).toFixed(3);
      const quality = [objectives[at].toPrecision(6), apart, dependency.accuracy.toFixed(2)];
      rows.push([title, names[at], ...times, megabytes, ...quality]);
    }
  }
  return rows;
}

/** One process that trains again and again. */
export async function tensorMemory({ train, folder, rounds }: Bench, flags: SectionFlags): Promise<Table[]> {
  Object.assign(process.env, bindingEnvironment());
  const [backend] = flags.backend ?? ['tensorflow'];
  const library = pathToFileURL(packageFile('dist/src/index.js')).href;
  const task = JSON.stringify({ sources: train, backend, size: flags.size, rounds });
  const output = join(folder, 'memory');
  await measure([process.execPath, '--input-type=module', '-e', TRAIN_AGAIN, library, task], devNull, output);
  const runs = readFileSync(output, 'utf8').trim().split('\n');
  const rows = [['run', 'MB after each epoch'], ...runs.map((sizes, at) => [at + 1, sizes])];
  return [{ title: `Training again and again on ${backend}`, rows }];
}
