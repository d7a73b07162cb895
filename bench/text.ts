/*
 * Raw text, by whole runs of the built command: how well sentences are split, how fast they parse, and
 * what a large user dictionary adds. `--against` names another build's command, to compare with.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageFile } from '../src/base/files.js';
import { Random } from '../src/base/random.js';
import { openCorpus, wholeNumber } from '../src/cli/options.js';
import { fail, report } from '../src/cli/output.js';
import { textOf, type Sentence } from '../src/sentence/sentence.js';

const CLI = packageFile('dist/src/cli/main.js');
const USER_WORDS = 100_000;
/** Makes a run print its processor time, which a busy machine sways less than the clock. */
const TIMER = `--import=data:text/javascript,process.on('exit',()=>{const t=process.cpuUsage();console.error((t.user+t.system)/1e6)})`;

interface Flags {
  readonly against?: string;
  readonly model: string;
  readonly sentences: number;
  readonly rounds: number;
  readonly json?: boolean;
}

function run(cli: string, args: string[], keep = false): { stdout: string; seconds: number } {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TIMER, cli, ...args], {
    stdio: ['ignore', keep ? 'pipe' : 'ignore', 'pipe'],
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(stderr);
  return { stdout, seconds: Number(stderr.trim().split('\n').at(-1)) };
}

/** The least time of each run. They take turns, so that a change of load falls on all. */
function leastSeconds(runs: [cli: string, args: string[]][], rounds: number): number[] {
  const times = Array.from({ length: rounds }, () => runs.map((each) => run(...each).seconds));
  return runs.map((_, index) => Math.min(...times.map((round) => round[index])));
}

function documentsOf(sentences: readonly Sentence[]): string[][] {
  const documents = new Map<unknown, string[]>();
  for (const sentence of sentences) {
    const key = sentence.document ?? sentence;
    documents.set(key, [...(documents.get(key) ?? []), textOf(sentence)]);
  }
  return [...documents.values()];
}

/** Over the boundaries inside documents, each of which is one line of `file`. */
function boundaryF1(cli: string, file: string, documents: readonly string[][]): number {
  const gold = new Set(
    documents.flatMap((texts, index) =>
      texts.slice(1).map((_, at) => `${index + 1} ${texts.slice(0, at + 1).join('').length}`),
    ),
  );
  const found = run(cli, ['corpus', 'convert', '--input', 'text', '--to', 'json', file], true)
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ offset }) => offset > 0);
  return (
    (200 * found.filter(({ line, offset }) => gold.has(`${line} ${offset}`)).length) /
    (gold.size + found.length)
  );
}

function userWords(): string {
  const random = new Random(1);
  const kanji = Array.from({ length: 2000 }, (_, index) => String.fromCharCode(0x4e00 + index));
  return Array.from({ length: USER_WORDS }, (_, index) => {
    const word = Array.from({ length: 3 + (index % 5) }, () => kanji[random.below(kanji.length)]).join('');
    return index % 2
      ? `${word},人名,ナマエ\n`
      : `${word},,,3000,名詞,固有名詞,組織,*,*,*,${word},ナマエ,ナマエ\n`;
  }).join('');
}

async function bench(
  sources: string[],
  { against, model, sentences: length, rounds, json }: Flags,
): Promise<void> {
  const { sentences } = await openCorpus(sources, {});
  const documents = documentsOf(sentences);
  const folder = mkdtempSync(join(tmpdir(), 'kakari-'));
  const save = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  try {
    const builds = against ? [CLI, against] : [CLI];
    const paragraphs = documents.map((texts) => `${texts.join('')}\n`).join('');
    const f1 = builds.map((cli) => boundaryF1(cli, save('paragraphs', paragraphs), documents));
    const parse = ['parse', '-m', model, '--threads', '1', '--output', 'cabocha'];
    const large = save('large', paragraphs.repeat(Math.ceil(length / sentences.length)));
    const seconds = leastSeconds(
      builds.map((cli) => [cli, [...parse, large]]),
      rounds,
    );
    const one = [...parse, save('one', '猫が走る。\n')];
    const [bare, loaded] = leastSeconds(
      [
        [CLI, one],
        [CLI, [...one, '--user-dictionary', save('words.csv', userWords())]],
      ],
      rounds,
    );
    const result = {
      f1,
      seconds,
      ratio: against && seconds[0] / seconds[1],
      dictionarySeconds: loaded - bare,
    };
    const pair = (values: number[]): string => values.map((value) => value.toFixed(2)).join(' against ');
    report(result, json, () =>
      [
        `Boundary F1 on ${documents.length} documents: ${pair(f1)}`,
        `Processor seconds to parse them, repeated: ${pair(seconds)}${result.ratio ? `, a ratio of ${result.ratio.toFixed(3)}` : ''}`,
        `Processor seconds that ${USER_WORDS} user words add: ${pair([result.dictionarySeconds])}\n`,
      ].join('\n'),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await new Command('tsx bench/text.ts')
  .argument('<corpus...>', 'treebanks, whose documents give the text')
  .option('--against <main.js>', "another build's dist/src/cli/main.js")
  .option('--model <file>', 'the model that both builds parse with', packageFile('models/starter.kakari'))
  .option('--sentences <n>', 'sentences to parse', wholeNumber(1), 50_000)
  .option('--rounds <n>', 'runs of each case, of which the fastest counts', wholeNumber(1), 3)
  .option('--json', 'print JSON')
  .action(bench)
  .parseAsync()
  .catch(fail);
