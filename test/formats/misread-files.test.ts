/* Input that looks like another kind: it is read rightly, or refused with its remedy. */
import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { textOf } from '../../src/sentence/sentence.js';
import { fileSaver, formatOf, readAll } from '../support/formats.js';

const save = fileSaver();
const texts = (sentences) => sentences.map((sentence) => textOf(sentence));

const RAN = '走っ\t動詞,一般,*,*,五段-ラ行,連用形-促音便,';

it.for([
  ['ginzame', `${RAN}走る,ハシッ,*\nEOS\n\n`, '走る', 'ハシッ'],
  ['ginza -f cabocha', `* 0 -1D 0/0 0.000000\n${RAN}走る,ハシッ,*\tO\nEOS\n\n`, '走る', 'ハシッ'],
  ['ginzame, of a word with no reading', 'ググ\t名詞,普通名詞,一般,*,*,*,ググ,*,*\nEOS\n', 'ググ', '*'],
  [
    'ginzame, of a comma',
    `1,000\t名詞,数詞,*,*,*,*,1,000,セン,*\n${RAN}走る,ハシッ,*\nEOS\n`,
    '1,000',
    'セン',
  ],
  ['UniDic', `${RAN}ハシル,走る,走っ,ハシッ,走る,ハシル,和,*,*,*,*\nEOS\n`, '走る', 'ハシル'],
  ['UniDic, cut to nine columns', `${RAN}ハシル,走る,走っ\nEOS\n`, '走る', 'ハシル'],
])('takes the lemma and reading of %s from their columns', async ([, text, lemma, reading]) => {
  const [{ tagSet, morphemes }] = await sentencesOf(text);
  expect([tagSet, morphemes[0].lemma, morphemes[0].reading]).toEqual(['unidic', lemma, reading]);
});

const TAGS = {
  '。': '記号,句点',
  '！': '記号,一般',
  '「': '記号,括弧開',
  '」': '記号,括弧閉',
  と: '助詞,格助詞',
  '\n': '記号,空白',
};
const janome = (text) =>
  [...text].map((word) => `${word}\t${TAGS[word] ?? '名詞,一般'},*,*,*,*,*,*,*\n`).join('');

it("cuts Janome's output at the ends of sentences, with a note", async () => {
  const notes = [];
  const sentences = await sentencesOf(janome('犬。「猫。鳥。」と魚！！題\n馬。と牛'), {
    onNote: (note) => notes.push(note),
  });
  expect(texts(sentences)).toEqual(['犬。', '「猫。鳥。」と魚！！', '題', '馬。と牛']);
  expect(sentences.map(({ line }) => line)).toEqual([1, 3, 13, 16]);
  expect(notes).toEqual([expect.stringContaining('no EOS')]);
});

it('cuts more of it than a sentence may hold, and nothing that has an EOS', async () => {
  expect(texts(await sentencesOf(janome('犬猫。'.repeat(8000))))).toEqual(Array(8000).fill('犬猫。'));
  expect(texts(await sentencesOf(`${janome('犬。猫。')}EOS\n${janome('鳥。魚。')}`))).toEqual([
    '犬。猫。',
    '鳥。魚。',
  ]);
});

it.for([
  ['text,id\n"犬が\n走る。",1\n猫だ。,2\n', ['犬が\n', '走る。', '猫だ。']],
  ['id\ttext\n1\t"犬だ。\n\n猫だ。"\n', ['犬だ。\n\n', '猫だ。']],
  ['text\n犬だ。\n"猫, ""鳥""だ。"\n', ['犬だ。', '猫, "鳥"だ。']],
  ['"Text"\n"犬だ。"\n', ['犬だ。']],
])('reads the table %j, which has no name', async ([text, expected]) => {
  expect(texts(await sentencesOf(text))).toEqual(expected);
});

it.for([
  ['id,本文\n1,"犬が\n走る。"\n2,猫だ。\n', '本文'],
  ['"犬が\n走る。",良い\n猫だ。,悪い\n', '1'],
  ['本文\n犬が走る。\n猫だ。\n', '本文'],
  ['意見\n"犬が\n走る。"\n猫だ。\n', '意見'],
  ['本文,評価\n犬が走る。,良い\n', '本文'],
  ['犬が高い\t0\n', '1'],
  ['犬が高い\t否定\n猫が安い\t肯定\n', '1'],
  ['犬が高い,0\n', '1'],
  ['犬が高い;neg\n猫が安い;pos\n', '1'],
  ['犬が走る。\n猫だ。\n', '1', 'one-column.csv'],
])('asks for the field of %j, and then reads it', async ([text, field, name]) => {
  const file = save(text, name);
  await expect(readAll(file)).rejects.toThrow('--field');
  expect(texts(await readAll(file, { field }))[0]).toMatch(/^犬が(?!.*[\t,;])/);
});

it.for([
  '\t犬が走る。\n\t猫が寝る。\n',
  '犬が走る。\t\n猫が寝る。\t\n',
  '値段は約1,000\n送料は約2,000\n',
  '"もう帰る。"\n"疲れた。"\n',
  '"もう帰る。\n疲れた。"と彼は言った。\n',
  'はい,そうです。\nいいえ,違います。\n',
  'text\n',
])('takes %j for prose', (text) => expect(formatOf(text)).toBe('text'));

const zip = (...names) =>
  Buffer.from(names.map((name) => `PK\x03\x04${'\0'.repeat(26)}${name}\n`).join(''), 'latin1');
const compound = (stream) =>
  Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(stream, 'utf16le')]);

it.for([
  ['a.xlsx', zip('[Content_Types].xml'), 'Save it as CSV'],
  ['xlsx', zip('[Content_Types].xml', 'xl/workbook.xml'), 'spreadsheet.*Save it as CSV'],
  ['misnamed.csv', zip('docProps/app.xml', 'xl/theme/theme1.xml'), 'spreadsheet'],
  ['ods', zip('mimetypeapplication/vnd.oasis.opendocument.spreadsheet'), 'spreadsheet'],
  ['xls', compound('Workbook'), 'spreadsheet'],
  ['doc', compound('WordDocument'), 'document.*Save it as plain text'],
  ['docx', zip('[Content_Types].xml', 'word/document.xml'), 'document.*Save it as plain text'],
  ['pptx', zip('[Content_Types].xml', 'ppt/presentation.xml'), 'presentation'],
  ['epub', zip('mimetypeapplication/epub+zip'), 'EPUB'],
  ['pdf', '%PDF-1.7\n', 'PDF.*pdftotext'],
  ['rtf', '{\\rtf1\\ansi\n', 'Save it as plain text'],
  ['zip', zip('sheets/a.xlsx', 'xl/workbook.xml'), 'zip archive.*Unpack'],
])('says what to do with the file %s', async ([name, bytes, message]) => {
  await expect(readAll(save(bytes, name))).rejects.toThrow(new RegExp(message, 's'));
});
