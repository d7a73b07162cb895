/*
 * Whole runs of the built `kakari corpus convert`, from input bytes to output bytes, against a Node
 * program that only splits the same file into lines and joins them again. Small corpora are repeated.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageFile } from '../src/base/files.js';
import { openCorpus, wholeNumber } from '../src/cli/options.js';
import { fail, report } from '../src/cli/output.js';
import { formatTable } from '../src/evaluation/table.js';
import { writerFor } from '../src/formats/write.js';

const CLI = packageFile('dist/src/cli/main.js');
const SPLIT_AND_JOIN = `process.stdout.write(fs.readFileSync(process.argv[1], 'utf8').split('\\n').join('\\n'))`;
const CASES = [
  ['cabocha', 'cabocha'],
  ['knp', 'knp'],
  ['cabocha', 'json'],
  ['conllu', 'conllu'],
  ['text', 'mecab'],
] as const;

interface Flags {
  readonly sentences: number;
  readonly rounds: number;
  readonly json?: boolean;
}

function leastSeconds(args: string[], rounds: number): number {
  const times = Array.from({ length: rounds }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    if (status !== 0) throw new Error(stderr.toString());
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

async function bench(sources: string[], { sentences: length, rounds, json }: Flags): Promise<void> {
  const corpus = await openCorpus(sources, {});
  const sentences = Array.from({ length }, (_, at) => corpus.sentences[at % corpus.sentences.length]);
  const folder = mkdtempSync(join(tmpdir(), 'kakari-'));
  try {
    const rows = CASES.map(([from, to]) => {
      const file = join(folder, 'input');
      writeFileSync(file, writerFor(from).batch(sentences));
      const seconds = leastSeconds([CLI, 'corpus', 'convert', '--to', to, file], rounds);
      return { from, to, seconds, ratio: seconds / leastSeconds(['-e', SPLIT_AND_JOIN, file], rounds) };
    });
    const statsSeconds = leastSeconds([CLI, 'corpus', 'stats', ...sources], rounds);
    const cells = rows.map(({ from, to, seconds, ratio }) => [
      `${from} to ${to}`,
      seconds.toFixed(2),
      ratio.toFixed(2),
    ]);
    const table = formatTable([[`${length} sentences`, 'seconds', 'times split and join'], ...cells]);
    report({ rows, statsSeconds }, json, () => `${table}corpus stats: ${statsSeconds.toFixed(2)} s\n`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await new Command('tsx bench/formats.ts')
  .argument('<corpus...>', 'treebanks')
  .option('--sentences <n>', 'sentences to convert', wholeNumber(1), 50_000)
  .option('--rounds <n>', 'runs of each case, of which the fastest counts', wholeNumber(1), 3)
  .option('--json', 'print JSON')
  .action(bench)
  .parseAsync()
  .catch(fail);
