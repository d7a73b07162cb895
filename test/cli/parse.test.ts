import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { loadParser } from '../../src/parser.js';
import { isProjective } from '../support/trees.js';
import { CLI, kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder, startKakari } from '../support/cli.js';

const folder = scratchFolder();
const model = join(folder, 'model');
kakari(['train', SAMPLE_TRAIN, '-o', model, '--preset', 'fast']);
const gold = readFileSync(SAMPLE_DEV, 'utf8');
const SENTENCE = '太郎は花子が読んでいる本を次郎に渡した。';
const parser = await loadParser();

it.each(['tree', 'cabocha', 'knp', 'conllu', 'json', 'svg'])(
  'never looks at the heads in its input: %s',
  (format) => {
    const [given, spoilt] = [gold, gold.replace(/^([*+]) -?\d+[DPAI]/gm, '$1 0P')].map((input) =>
      kakari(['parse', '-m', model, '--output', format], { input }),
    );
    expect([given.status, given.stdout.length > 1000]).toEqual([0, true]);
    expect(spoilt.stdout).toBe(given.stdout);
  },
);

it('names both tag sets when the input and the model differ', () => {
  expect(kakari(['parse', '-m', model], { input: SENTENCE }).stderr).toMatch(
    /<stdin>:1: .*IPADIC.*JUMAN.*--retokenize/,
  );
  expect(kakari(['parse', SAMPLE_DEV]).stderr).toMatch(/dev\.knp:\d+: .*JUMAN.*IPADIC/);
});

it('answers a line without waiting for more', async () => {
  const { child, output, ended } = startKakari(['parse', '--json']);
  child.stdin.write(`${SENTENCE}\n`);
  await vi.waitFor(() => expect(output.stdout).toContain('渡した'), { timeout: 60_000 });
  child.stdin.end();
  expect(await ended).toBe(0);
});

it('exits quietly when its reader goes away, and streams in a small heap', () => {
  const file = join(folder, 'many.knp');
  writeFileSync(file, gold.repeat(2000));
  const pipe = (reader) =>
    spawnSync(
      'bash',
      [
        '-o',
        'pipefail',
        '-c',
        `"$0" --max-old-space-size=48 "$1" parse -m "$2" < "$3" | ${reader}`,
        process.execPath,
        CLI,
        model,
        file,
      ],
      { encoding: 'utf8' },
    );
  expect(pipe('head -1')).toMatchObject({ status: 0, stderr: '' });
  expect(pipe('grep -c EOS')).toMatchObject({ status: 0, stdout: '50000\n' });
});

it('prints the trees before a fault, then names its line', () => {
  const { status, stdout, stderr } = kakari(['parse', '--json'], {
    input: `${SENTENCE}\n${'あ'.repeat(30_000)}\n`,
  });
  expect([status, stdout.trim().split('\n').length]).toEqual([1, 1]);
  expect(stderr).toMatch(/<stdin>:2: .*past the limit/);
});

describe('the starter model', () => {
  it('is under 12 MB', () => {
    expect(statSync(packageFile('models/starter.kakari')).size).toBeLessThan(12e6);
  });

  it('parses raw text, with link types and confidences', () => {
    const [first, second] = parser.parse(`${SENTENCE}犬と猫を飼う。`);
    expect(first.bunsetsu.map(({ text, head }) => `${text}${head}`).join(' ')).toBe(
      '太郎は5 花子が2 読んでいる3 本を5 次郎に5 渡した。-1',
    );
    expect(first.bunsetsu.slice(0, -1).every(({ confidence }) => confidence > 0.3 && confidence <= 1)).toBe(
      true,
    );
    expect(second.bunsetsu.map(({ type }) => type)).toEqual(['P', 'D', 'D']);
  });

  it('gives distinct k best trees, the likeliest first', () => {
    const trees = parser.parse(SENTENCE, { kBest: 4 });
    const probabilities = trees.map(({ probability }) => probability);
    expect(trees.map(({ rank }) => rank)).toEqual([1, 2, 3, 4]);
    expect(probabilities).toEqual(probabilities.toSorted((a, b) => b - a));
    expect(probabilities.reduce((a, b) => a + b)).toBeLessThanOrEqual(1);
    expect(new Set(trees.map(({ bunsetsu }) => bunsetsu.map(({ head }) => head).join())).size).toBe(4);
  });

  it.each([
    ['emoji', '犬🐕🐕🐕を見た'],
    ['rare kanji', '𠮷野で𩸽を焼く'],
    ['NUL and a lone surrogate', '犬\0が\ud800走る'],
    ['spaces', '  犬が   走る '],
    ['symbols', '（※！？＊＋'],
    ['a drawl', 'すごい〜〜〜'],
    ['3,000 characters', '東京都'.repeat(1000)],
    ['500 bunsetsu', `${'友達の'.repeat(499)}本`],
  ])('gives one tree that covers the text, for %s', (_, text) => {
    const sentences = parser.parse(text);
    expect(sentences.map((sentence) => sentence.text).join('')).toBe(text);
    for (const { bunsetsu, text: own } of sentences) {
      expect(bunsetsu.map(({ start, end }) => own.slice(start, end)).join('')).toBe(own);
      expect(isProjective(bunsetsu.map(({ head }) => head))).toBe(true);
    }
  });

  it('keeps its output aligned with empty lines', () => {
    const lines = kakari(['parse', '--json'], { input: '走る\n\n歩く\n' }).stdout.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).text)).toEqual(['走る', '', '歩く']);
  });
});

const moduleOf = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

/** The environment of a process with these module hooks. Node 20 has only `register`, of which Node 26 warns. */
function withHooks(code) {
  const hooks = JSON.stringify(moduleOf(code));
  const install = moduleOf(`import module from 'node:module';
    if (module.registerHooks) module.registerHooks({ ...(await import(${hooks})) });
    else module.register(${hooks});`);
  return { ...process.env, NODE_OPTIONS: `--import="${install}"` };
}

it('kakari/parser loads no package at all', () => {
  const env = withHooks(`export function load(url, context, next) {
    if (url.includes('node_modules')) throw new Error(url);
    return next(url, context);
  }`);
  const script = (entry) => `
    const { loadParser } = await import('${pathToFileURL(packageFile(`dist/src/${entry}.js`))}');
    console.log((await loadParser()).parse('犬が走る')[0].bunsetsu.length);`;
  const run = (entry) =>
    spawnSync(process.execPath, ['--input-type=module', '-e', script(entry)], { encoding: 'utf8', env });
  expect(run('parser').stdout).toBe('2\n');
  expect(run('index').stderr).toContain('node_modules');
});

it('loads no package but commander for a first sentence', () => {
  const env = withHooks(`import { writeSync } from 'node:fs';
    export function resolve(name, context, next) {
      if (/^[@\\w][^:]*$/.test(name)) writeSync(2, name + '\\n');
      return next(name, context);
    }`);
  const { stderr, status } = kakari(['parse'], { input: '猫が魚を食べた。\n', env });
  expect(status).toBe(0);
  expect(new Set(stderr.trim().split('\n'))).toEqual(new Set(['commander']));
});
