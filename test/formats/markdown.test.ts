import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadParser } from '../../src/parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { inNormalForms } from '../../src/sentence/trim.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { fileSaver, formatOf, knpWithHeads, readAll, readInParts, written } from '../support/formats.js';
import { analysisOf, expectSlices } from '../support/prose.js';

const save = fileSaver();
const parser = await loadParser(undefined, { threads: 1 });
const parse = (text, options) => parser.parseAnnotated(text, { format: 'markdown', ...options });
const plain = (sentences) => sentences.map((sentence) => textOf(inNormalForms(sentence)));

const CASES = [
  ['# **重要な**お知らせ {#top}\n見出し\n===', '重要なお知らせ\n見出し'],
  [
    'これは**「重要」**な点で、*「猫」*が_好き_で__ない__と~~言う~~。',
    'これは「重要」な点で、「猫」が好きでないと言う。',
  ],
  [
    '[この\nページ](a_b "題。")と[資料][r]と[[本]]を見て[^1]。\n\n[r]: /a\n[^1]: 脚注です。',
    'このページと資料と本を見て。\n脚注です。',
  ],
  [
    '![図。](a.png)\n\n[![印](b.svg)](c)次は&lt;猫&gt;と\\*\\*星\\*\\*だ。',
    '次は<猫>と*\u200b*星*\u200b*だ。',
  ],
  [
    '<https://example.org/?a=1>とhttps://example.org/猫_犬_鳥/aを見る。',
    'https://example.org/?a=1とhttps://example.org/猫_犬_鳥/aを見る。',
  ],
  ['`npm install`と`empty?`を使う。', 'npm installとemptyを使う。'],
  ['> [!NOTE]\n> 雨が降る。\n> > 風も吹\n> > く。', '雨が降る。風も吹く。'],
  ['- [ ] 犬が走る\n- 猫が  \n  鳴く\n  1. 鳥が\\\n     飛ぶ', '犬が走る\n猫が鳴く\n鳥が飛ぶ'],
  ['| 名前 | 説明 |\n|---|:-:|\n| 猫 | よく**寝る**<br>動物 |\n| | 犬 |', '名前\n説明\n猫\nよく寝る動物\n犬'],
  ['````md\n```\n\n# 注釈\n```\n````\n\n    字下げのコード\n\n~~~\n猫\n\n犬\n~~~\n本文だ。', '本文だ。'],
  ['- ```\n  猫\n  ```\n\n```\n\n犬\n```\n\n本文だ。\n\n***', '本文だ。'],
  [
    '<!-- 注釈\n\nです -->\n<details><summary>詳しい<b>説明</b></summary>\n\n猫だ。\n</details>\n\n<pre>\n\n犬\n</pre>',
    '詳しい説明\n猫だ。',
  ],
  [':::note\n注意する。\n:::\n\n$$\nx = 1\n\ny\n$$', '注意する。'],
  ['<ruby>猫<rt>ねこ</rt></ruby>が｜提灯《ちょうちん》をNew\nYorkで見た。', '猫が提灯をNew Yorkで見た。'],
  ['---\ntitle: 題だ。\n\ntags:\n- 猫\n---\n本文だ。\n\n---\n\n続きだ。', '本文だ。\n続きだ。'],
  ['+++\ntitle = "題"\n+++\n\n本文だ。', '本文だ。'],
  ['---\n\n本文だ。\n\n---', '本文だ。'],
];

it.for(CASES)('parses the prose of %j', async ([markdown, prose]) => {
  const sentences = await parse(markdown);
  expect(analysisOf(sentences)).toEqual(analysisOf(parser.parse(prose)));
  expectSlices(sentences, markdown);
});

it('keeps offsets right in any jumble of marks', () => {
  const unit = fc.constantFrom(
    ...'猫が。*_`[]()<>|#-\\!~ \t\n\n',
    '\n> ',
    '\n- ',
    '&amp;',
    '<b>',
    '|-|\n',
    '<p>',
    '𠮷',
  );
  const property = fc.asyncProperty(fc.string({ unit, maxLength: 30, size: 'max' }), async (text) =>
    expectSlices(await parse(text), text),
  );
  return fc.assert(property, { seed: 26, numRuns: 500 });
});

it('takes each line for a sentence with --split lines', async () => {
  const sentences = await parse('> **雨**だ。風だ\n> 雪だ', { split: 'lines' });
  expect(sentences.map(({ line, offset, text }) => [line, offset, text])).toEqual([
    [1, 2, '**雨**だ。風だ'],
    [2, 2, '雪だ'],
  ]);
});

it('parses its own JSON output alike', async () => {
  const sentences = await parse(CASES[1][0]);
  expect(await parser.parseAnnotated(JSON.stringify(sentences[0]))).toEqual(sentences);
});

it('writes no line break inside a word', async () => {
  const trees = parser.parseSentences(await readAll(save('> 近くの公\n> 園へ\n> 行く。\n> 雨だ。', 'a.md')));
  expect(written('text', trees)).toBe('近くの公園へ行く。\n雨だ。\n');
});

it('refuses front matter that is never closed', async () => {
  await expect(parse('---\ntitle: 題\n\n本文だ。')).rejects.toThrow(
    /line 1: the front matter is never closed/,
  );
});

it('refuses a paragraph with more marks than can be paired quickly', async () => {
  await expect(parse(`題\n\n${'*猫'.repeat(50_000)}`)).rejects.toThrow(/line 3: .*4,000 marks/);
});

it('reads the same sentences in parts', async () => {
  const file = save(
    [CASES[14], ...CASES.slice(0, 14)].map(([markdown]) => markdown).join('\n\n'),
    'parts.md',
  );
  const { parts, sentences } = await readInParts(file);
  expect(parts).toBeGreaterThan(20);
  expect(sentences).toEqual(await readAll(file));
});

it.for([
  ['---\ntitle: 題\n---\n本文だ。\n', 'markdown'],
  ['# 題\n\nこれは**重要**だ。\n', 'markdown'],
  ['# 題\n\n- 犬\n- 猫\n', 'markdown'],
  ['例だ。\n\n```js\nx\n```\n', 'markdown'],
  ['| 犬 | 猫 |\n|---|---|\n| 走る | 寝る |\n', 'markdown'],
  ['# 題\n犬が走る\n猫が寝る\n', 'text'],
  ['- 犬\n- 猫\n', 'text'],
  ['---\n犬が走る。\n---\n', 'text'],
])('takes %j for %s', ([text, format]) => expect(formatOf(text)).toBe(format));

it('says when it has guessed, and never guesses for a .txt file', async () => {
  const notes = [];
  const read = async (name) =>
    plain(await readAll(save('# 題\n- 犬\n', name), { onNote: (note) => notes.push(note) }));
  expect([await read('b.md'), await read('b.txt'), notes]).toEqual([['題', '犬'], ['# 題', '- 犬'], []]);
  expect([await read('b'), notes]).toEqual([['題', '犬'], [expect.stringContaining('--input text')]]);
});

it("is read in a folder, but not in a treebank's", async () => {
  expect(plain(await readAll(dirname(save('# 題', 'pages/a.md'))))).toEqual(['題']);
  save(knpWithHeads(1, -1), 'trees/a.txt');
  expect((await readCorpus([dirname(save('# 題', 'trees/notes.md'))])).sentences).toHaveLength(1);
});
