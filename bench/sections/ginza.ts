/* The starter model beside GiNZA, if `ginza` is on PATH, from raw text. models/README.md has the figures. */
import { lstatSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { KakariError } from '../../src/base/errors.js';
import { packageFile } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import { scoreAttempts, type Attempt } from '../../src/evaluation/evaluate.js';
import type { Cell } from '../../src/evaluation/table.js';
import { textOf, type Bunsetsu, type Morpheme, type Sentence } from '../../src/sentence/sentence.js';
import { morphemeOfFields } from '../../src/sentence/tag-sets.js';
import { findProgram, type Command } from '../support/peers.js';
import { leftOut, type Bench, type SectionFlags, type Table } from '../support/bench.js';
import { kakari, measure, quickest } from '../support/measure.js';

interface Contender {
  readonly name: string;
  /** Reads text on stdin, and writes CaboCha's format. */
  readonly command: Command;
  readonly bytes?: number;
}

function bytesUnder(path: string): number {
  const entry = lstatSync(path, { throwIfNoEntry: false });
  if (!entry?.isDirectory()) return entry?.size ?? 0;
  const names = readdirSync(path).filter((name) => name !== 'node_modules' && name !== '__pycache__');
  return names.reduce((sum, name) => sum + bytesUnder(join(path, name)), 0);
}

/** What `npm install` puts on the disk: the package's files, and every dependency that is not for development. */
function packageBytes(): number {
  const read = (name: string): string => readFileSync(packageFile(name), 'utf8');
  const packages = Object.entries<{ dev?: boolean }>(JSON.parse(read('package-lock.json')).packages);
  const paths = packages.flatMap(([path, { dev }]) => (path && !dev ? path : []));
  return [...paths, ...JSON.parse(read('package.json')).files].reduce(
    (sum, path) => sum + bytesUnder(packageFile(path)),
    0,
  );
}

function findGinza(): Contender[] {
  const path = findProgram('ginza');
  if (!path) return leftOut('GiNZA: ginza is not on PATH');
  // Its size is known only if it has a virtual environment to itself.
  const root = dirname(dirname(realpathSync(path)));
  const bytes = bytesUnder(join(root, 'pyvenv.cfg')) > 0 ? bytesUnder(join(root, 'lib')) : undefined;
  // With -d it takes a line as one sentence, which is how the treebanks are given.
  return [{ name: 'GiNZA', command: [path, '-f', 'cabocha', '-c', 'analyze', '-d'], bytes }];
}

/** Only spans and heads are read: GiNZA's heads may point left, which Kakari's reader would refuse. */
function readTrees(output: string): Sentence[] {
  return output
    .split(/^EOS\n/m)
    .slice(0, -1)
    .map((block) => {
      const morphemes: Morpheme[] = [];
      const opened: Omit<Bunsetsu, 'end'>[] = [];
      for (const line of block.split('\n')) {
        const head = /^\* \d+ (-?\d+)[A-Z]/.exec(line)?.[1];
        if (head) opened.push({ start: morphemes.length, head: Number(head), type: 'D' });
        else if (line.includes('\t')) morphemes.push(morphemeOfFields(line.split('\t')[0], [], 'ipadic'));
      }
      const bunsetsu = opened.map((each, at) => ({
        ...each,
        end: opened[at + 1]?.start ?? morphemes.length,
      }));
      return withoutSpaces({ tagSet: 'ipadic', morphemes, bunsetsu });
    });
}

/** GiNZA prints no spaces, so no side's offsets may count them. */
function withoutSpaces(sentence: Sentence): Sentence {
  const morphemes = sentence.morphemes.map((word) => ({ ...word, surface: word.surface.replace(/\s/g, '') }));
  return { ...sentence, morphemes };
}

function align(golds: readonly Sentence[], trees: readonly Sentence[], name: string): Attempt[] {
  let next = 0;
  return golds.map(withoutSpaces).map((gold) => {
    const parsed: Sentence[] = [];
    let text = '';
    while (text.length < textOf(gold).length && next < trees.length)
      text += textOf((parsed[parsed.length] = trees[next++]));
    if (text.length !== textOf(gold).length)
      throw new KakariError(`${name} changed this sentence's text`, undefined, gold);
    return { gold, parsed };
  });
}

export async function ginza(bench: Bench, flags: SectionFlags): Promise<Table[]> {
  const corpora = await Promise.all(bench.dev.map((source) => bench.corpus([source])));
  const golds = corpora.flatMap(({ sentences }) => sentences);
  const lines = golds.map((gold) => `${textOf(gold)}\n`);
  const inputs = [bench.save('one.txt', lines[0]), bench.save('all.txt', lines.join(''))];
  const output = join(bench.folder, 'trees');

  const parse = kakari('parse', '--input', 'text', '--output', 'cabocha', '--threads', '1');
  const contenders: Contender[] = [
    { name: 'starter', command: parse, bytes: packageBytes() },
    ...(flags.model ?? []).map((path): Contender => ({
      name: basename(path),
      command: [...parse, '-m', path],
    })),
    ...findGinza(),
  ];
  const accuracy: Cell[][] = [['parser', 'treebank', 'link F1', 'bunsetsu F1']];
  const speed: Cell[][] = [
    ['parser', 'sentences/s', 'start-up s', 'MB', 'installed MB', "time ÷ the starter's", 'start-up ÷'],
  ];
  let first: { start: number; time: number } | undefined;
  for (const { name, command, bytes } of contenders) {
    const [{ seconds: start }, { seconds, megabytes }] = await quickest(bench.rounds, inputs, (input) =>
      measure(command, input, output),
    );
    const attempts = align(golds, readTrees(readFileSync(output, 'utf8')), name);
    corpora.forEach(({ sentences }, at) => {
      const { links, bunsetsu } = scoreAttempts(attempts.splice(0, sentences.length));
      accuracy.push([name, basename(bench.dev[at]), links.f1.toFixed(2), bunsetsu.f1.toFixed(2)]);
    });
    const time = seconds - start;
    if (time < start / 4) note(`${name} spent most of its time starting: give more sentences to time it.`);
    first ??= { start, time };
    const ratios = [time / first.time, start / first.start].map((ratio) =>
      ratio > 0 ? ratio.toFixed(2) : '',
    );
    const installed = bytes === undefined ? '' : Math.round(bytes / 1e6);
    speed.push([
      name,
      time > 0 ? Math.round(golds.length / time) : '',
      start.toFixed(2),
      megabytes ?? '',
      installed,
      ...ratios,
    ]);
  }
  return [
    { title: 'Accuracy from raw text', rows: accuracy },
    { title: 'Speed and size', rows: speed },
  ];
}
