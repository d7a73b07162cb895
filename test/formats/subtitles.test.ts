import { expect, it } from 'vitest';
import { loadParser } from '../../src/parser.js';
import { fileSaver, formatOf, readAll, readInParts, written } from '../support/formats.js';
import { analysisOf } from '../support/prose.js';

const save = fileSaver();
const parser = await loadParser(undefined, { threads: 1 });

const SRT = `1
00:00:01,000 --> 00:00:03,000
{\\an8}<i>太郎は花子に
本を渡した。</i>

2
00:00:04,000 --> 00:00:05,000 X1:40 X2:600
- 行くの
- <font color="#fff">行か\\Nない</font>

3
00:00:06,000 --> 00:00:07,000
100

4
00:00:08,000 --> 00:00:09,000

5
00:00:10,000 --> 00:00:11,000
New
Yorkへ行く
`;

const VTT = `WEBVTT - 題
Kind: captions

STYLE
::cue { color: red }

NOTE これは
注です

00:01.000 --> 00:03.000 align:start
<v.loud 太郎><c.red>猫</c>が<00:00:02.000><ruby>走<rt>はし</rt></ruby>って
寝る&lrm;。

NOTE 注

cue-2
00:04.000 --> 00:05.000
Q&amp;Aだ。鳥だ。

00:06.000 --> 00:07.000
終わり
`;

it('reads each cue of SRT as a document, with its times', async () => {
  const sentences = await parser.parseAnnotated(SRT);
  expect(analysisOf(sentences)).toEqual(
    analysisOf(parser.parse('太郎は花子に本を渡した。\n行くの\n行かない\n100\n\nNew Yorkへ行く')),
  );
  expect(sentences.map(({ id, line, offset }) => `${id}:${line}:${offset}`).join(' ')).toBe(
    '1:3:0 2:8:0 2:8:6 3:13:0 4:16:0 5:20:0',
  );
  expect(sentences[0]).toMatchObject({
    start: '00:00:01,000',
    end: '00:00:03,000',
    text: '{\\an8}<i>太郎は花子に\n本を渡した。</i>',
  });
});

it('reads WebVTT without its header, styles and notes', async () => {
  const sentences = await parser.parseAnnotated(VTT);
  expect(analysisOf(sentences)).toEqual(analysisOf(parser.parse('猫が走って寝る。\nQ&Aだ。鳥だ。\n終わり')));
  expect(sentences.map(({ id, start, speaker }) => [id, start, speaker])).toEqual([
    [undefined, '00:01.000', '太郎'],
    ['cue-2', '00:04.000', undefined],
    ['cue-2', '00:04.000', undefined],
    [undefined, '00:06.000', undefined],
  ]);
});

it.for([
  ['CRLF and a BOM', `\ufeff${SRT.replaceAll('\n', '\r\n')}`],
  ['no blank lines', SRT.replaceAll('\n\n', '\n')],
  ['a blank line after each', SRT.replaceAll('\n', '\n\n')],
  ['spaces at the ends of lines', SRT.replaceAll('\n', ' \n')],
])('reads the same cues with %s', async ([, text]) => {
  const read = async (srt) =>
    (await parser.parseAnnotated(srt)).map((each) => [each.id, each.end, analysisOf([each])]);
  expect(await read(text)).toEqual(await read(SRT));
});

it.for([
  [SRT.replace('04,000 -->', '04,000 ->'), /:7: .* is not the times of a cue/],
  [`題\n\n${SRT}`, /:1: "題" belongs to no cue/],
  ['犬が走る。\n猫が寝る。\n', /:1: .*no cue.*--input text/s],
])('refuses what is no cue, case %#', async ([text, message]) => {
  await expect(readAll(save(text, 'bad.srt'))).rejects.toThrow(message);
});

it('tells them by their content', () => {
  expect([SRT, VTT, '1\n犬が走る。\n', '10:00 --> 集合\n'].map(formatOf)).toEqual([
    'srt',
    'vtt',
    'text',
    'text',
  ]);
});

it.for([SRT, VTT])('reads the same sentences in parts, case %#', async (text) => {
  const file = save(text);
  const { parts, sentences } = await readInParts(file);
  expect(parts).toBeGreaterThan(2);
  expect(sentences).toEqual(await readAll(file));
});

it.for(['cabocha', 'cabocha-xml', 'knp', 'conllu'])('writes %s that can be read again', async (format) => {
  const trees = parser
    .parseSentences(await readAll(save(SRT + SRT)))
    .filter(({ bunsetsu }) => bunsetsu.length > 0);
  const shape = (sentences) =>
    sentences.map(({ bunsetsu }) => bunsetsu.map(({ start, end, head }) => [start, end, head]));
  expect(shape(await readAll(save(written(format, trees))))).toEqual(shape(trees));
});
