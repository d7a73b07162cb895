/*
 * Raw text, by whole runs of the built command: how well sentences are split, how fast they parse, and
 * what a large user dictionary adds. `--against` names another build's command, to compare with.
 */
import { execFileSync } from 'node:child_process';
import { packageFile } from '../../src/base/files.js';
import { Random } from '../../src/base/random.js';
import { textOf, type Sentence } from '../../src/sentence/sentence.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { kakari, measureNode, quickest } from '../support/measure.js';
import type { Command } from '../support/peers.js';

const SENTENCES = 50_000;
const USER_WORDS = 100_000;

function documentsOf(sentences: readonly Sentence[]): string[][] {
  const documents = new Map<unknown, string[]>();
  for (const sentence of sentences) {
    const key = sentence.document ?? sentence;
    documents.set(key, [...(documents.get(key) ?? []), textOf(sentence)]);
  }
  return [...documents.values()];
}

/** Over the boundaries inside documents, each of which is one line of `file`. */
function boundaryF1([node, cli]: Command, file: string, documents: readonly string[][]): number {
  const gold = new Set(
    documents.flatMap((texts, index) =>
      texts.slice(1).map((_, at) => `${index + 1} ${texts.slice(0, at + 1).join('').length}`),
    ),
  );
  const args = [cli, 'corpus', 'convert', '--input', 'text', '--to', 'json', file];
  const found = execFileSync(node, args, { encoding: 'utf8', maxBuffer: 2 ** 30, stdio: 'pipe' })
    .trim()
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

export async function splitting(bench: Bench, { against }: SectionFlags): Promise<Table[]> {
  const { sentences } = await bench.corpus(bench.dev);
  const documents = documentsOf(sentences);
  const text = documents.map((texts) => `${texts.join('')}\n`).join('');
  const paragraphs = bench.save('paragraphs.txt', text);
  const large = bench.save('large.txt', text.repeat(Math.ceil(SENTENCES / sentences.length)));
  const one = bench.save('sentence.txt', '猫が走る。\n');
  const cases = [[large], [one], [one, '--user-dictionary', bench.save('words.csv', userWords())]];
  const parse = [
    'parse',
    '-m',
    packageFile('models/starter.kakari'),
    '--threads',
    '1',
    '--output',
    'cabocha',
  ];
  const builds: Command[] = against ? [kakari(), [process.execPath, against]] : [kakari()];
  const commands = builds.flatMap((build) => cases.map((args): Command => [...build, ...parse, ...args]));
  const runs = await quickest(bench.rounds, commands, measureNode, ({ processor }) => processor);
  const rows = builds.map((build, at) => {
    const [all, bare, withWords] = runs.slice(at * cases.length).map(({ processor }) => processor);
    const figures = [boundaryF1(build, paragraphs, documents), all, withWords - bare];
    return [at === 0 ? 'this' : 'the other', ...figures.map((figure) => figure.toFixed(2))];
  });
  const columns = ['build', 'boundary F1', 'to parse 50,000 sentences', 'for 100,000 user words'];
  return [
    { title: `Splitting ${documents.length} documents, and processor seconds`, rows: [columns, ...rows] },
  ];
}
