import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LAYER, layoutOf } from '../../src/cli/cabocha/layouts.js';
import { exportModel } from '../../src/export/export.js';
import { saveModel } from '../../src/model/model.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { needPrograms, scratch, shell, train, trained } from '../export/support.js';
import { kakari, startKakari } from '../support/cli.js';
import { needCorpus } from '../support/corpora.js';
import { fileSaver, written } from '../support/formats.js';
import { outputClass } from '../../src/sentence/word-classes.js';
import { treeOf } from '../syntax/support.js';

const save = fileSaver();
const cabocha = (options, input = '') => kakari(['cabocha', ...[options].flat()], { input });
const withoutScores = (text) => text.replace(/(^\* \S+ \S+ \S+ |score=")-?\d+\.\d{6}/gm, '$1');

describe('layouts', () => {
  const sentence = treeOf('犬が2 PCを2 見た');
  const print = (format, layer = LAYER.links) => layoutOf(format, layer)(sentence);
  const links = (layer) => print(0, layer).match(/^\* .*/gm);

  it('draws the tree, alone or before the lattice', () => {
    expect(print(0)).toBe('犬が---D\n  PCを-D\n    見た\nEOS\n');
    expect(print(2)).toBe(print(0) + print(1));
    expect(print(1)).toMatch(/^\* 0 2D 0\/1 0\.000000\n犬\t名詞,一般,/);
  });

  it('prints CoNLL and XML', () => {
    const rows = print(4)
      .trim()
      .split('\n')
      .map((line) => line.split('\t'));
    expect(rows.map((row) => row[6] + row[7])).toEqual(['2_', '5D', '4_', '5D', '6_', '0_']);
    expect(rows[0].slice(0, 6).join(' ')).toBe(
      '1 犬 犬 名詞 名詞-一般 feature=名詞,一般,*,*,*,*,犬,イヌ,イヌ|begin_chunk=1|head=1',
    );
    expect(print(3)).toContain(' <chunk id="1" link="2" rel="D" score="0.000000" head="2" func="3">\n');
  });

  it('prints a lattice at the earlier layers', () => {
    expect(links(LAYER.morphemes)).toBeNull();
    expect(links(LAYER.bunsetsu)[0]).toBe('* 0 2D ');
    expect(links(LAYER.features)[0]).toMatch(
      /^\* 0 2D 0\/1 0\.000000 FCASE:が,FHS:犬,.*,FBOS:1,GCASE:が,A:が$/,
    );
  });
});

it('takes each line for one sentence, drops narrow spaces, and types no link', () => {
  const { stdout } = cabocha('-f1', '犬と猫が いる。雨だ。\n\n空\n');
  const sentences = stdout.split('EOS\n').slice(0, -1);
  expect(sentences.map((each) => each.match(/^[^\t\n]+(?=\t)/gm)?.join(''))).toEqual([
    '犬と猫がいる。雨だ。',
    undefined,
    '空',
  ]);
  expect(stdout).not.toMatch(/^\* \d+ -?\d+[PAI]/m);
});

it('gives the same trees a layer at a time', () => {
  let text = '犬が庭で猫を見た。\n';
  const whole = cabocha('-f1', text).stdout;
  for (const layer of [0, 1, 2, 3]) {
    text = cabocha([`-I${layer}`, '-O', `${layer + 1}`, '--output-format=1'], text).stdout;
    if (layer === 1) expect(text).toMatch(/^\* 0 -1D \n/);
  }
  expect(text).toBe(whole);
});

it('answers a line before the next is written', async () => {
  const { child, output, ended } = startKakari(['cabocha', '-n0', '-t', 'utf-8', '-P', 'IPA']);
  child.stdin.write('犬が走る\n');
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toBe('犬が-D\n  走る\nEOS\n');
  child.stdin.end();
  expect(await ended).toBe(0);
});

it('reads files and a user dictionary, and writes a file', () => {
  const [input, words] = [
    save('かかりうけ君が走る\n'),
    save('かかりうけ君,,,1,名詞,固有名詞,一般,*,*,*,かかりうけ君,カカリウケクン,カカリウケクン\n'),
  ];
  const { status, stdout } = cabocha(['-f1', '-u', words, '-o', `${input}.out`, input, input]);
  expect([status, stdout]).toEqual([0, '']);
  expect(readFileSync(`${input}.out`, 'utf8').match(/^かかりうけ君\t名詞,固有名詞/gm)).toHaveLength(2);
  expect(cabocha(['-o', input, input]).stderr).toMatch(/it is an input/);
});

const compiled = Buffer.alloc(72);
compiled.writeUInt32LE((72 ^ 0xef718f77) >>> 0);

it.each([
  [['-n1'], /-n \(--ne\) is not supported: .*named entities/],
  [['-M', 'chunk.model'], /-M \(--chunker-model\) is not supported/],
  [['-d', 'neologd'], /-d \(--mecab-dicdir\).*-I1/],
  [['-t', 'EUC-JP'], /-t \(--charset\).*UTF-8/],
  [['-P', 'JUMAN'], /-P is JUMAN, but the model was trained on IPADIC/],
  [['-f7'], /0, 1, 2, 3, 4/],
  [['-u', save(compiled)], /compiled dictionaries.*CSV/],
  [['-m', save('bias: 0.000000\ncharset: UTF8\n')], /not a Kakari model/],
])('refuses %j', (options, message) => {
  const output = join(scratch(), 'out');
  const { status, stderr } = cabocha([...options, '-o', output], '犬が走る\n');
  expect([status, existsSync(output)]).toEqual([1, false]);
  expect(stderr).toMatch(message);
});

it('answers to cabocha once asked to, and replaces no other', () => {
  const folder = scratch();
  expect(cabocha(['--install', folder]).status).toBe(0);
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  expect(spawnSync('cabocha', ['-f0'], { env, input: '犬が走る', encoding: 'utf8' }).stdout).toBe(
    '犬が-D\n  走る\nEOS\n',
  );
  const real = save('real', 'bin/cabocha');
  expect(cabocha(['--install', dirname(real)]).stderr).toMatch(/a file is in the way/);
  expect(readFileSync(real, 'utf8')).toBe('real');
});

describe('beside the real cabocha, with one exported model', () => {
  const CORPORA = {
    JUMAN: async () => train,
    IPA: async () => (await retokenize(train)).corpus,
    UNIDIC: (test) => readCorpus([needCorpus(test, 'ud-gsd-dev.cabocha')]),
  };

  // CaboCha takes one for the head word, and Kakari does not.
  const hasNoInnerConjunction = ({ morphemes, bunsetsu, tagSet }) =>
    bunsetsu.every(({ start, end }) =>
      morphemes.slice(start + 1, end).every((each) => outputClass(each, tagSet) !== 'conjunction'),
    );

  it.for(Object.keys(CORPORA))('prints the same with %s tags, scores aside', async (posset, test) => {
    needPrograms(test, 'cabocha', 'cabocha-model-index');
    const corpus = await CORPORA[posset](test);
    const folder = scratch();
    const model = await trained({ for: 'cabocha', size: 60 }, corpus);
    await saveModel(model, join(folder, 'dep.kakari'));
    shell((await exportModel(model, 'cabocha', join(folder, 'dep'))).commands[0], folder);
    writeFileSync(
      join(folder, 'input'),
      `${written('cabocha', corpus.sentences.filter(hasNoInnerConjunction).slice(0, 150))}EOS\n`,
    );
    for (const option of ['-f0', '-f1', '-f2', '-f3', '-f4', '-O1', '-O2', '-O3']) {
      const options = `${option} -I2 -P ${posset} -t UTF8 input`;
      const ours = kakari(['cabocha', '-m', 'dep.kakari', ...options.split(' ')], { cwd: folder }).stdout;
      expect(withoutScores(ours), option).toBe(withoutScores(shell(`cabocha -m dep.bin ${options}`, folder)));
    }
  });
});
