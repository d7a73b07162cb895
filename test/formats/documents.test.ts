import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { toJson } from '../../src/formats/io/writing/output-formats.js';
import { kakari, SAMPLE_DEV } from '../support/cli.js';
import { fileSaver, readAll, written } from '../support/formats.js';

const save = fileSaver();
const brief = (sentences) =>
  sentences.map(toJson).map(({ line, tagSet, bunsetsu, morphemes, ...rest }) => rest);
const FIRST = '晴れた。"傘"は,要らない\n走ろう。';
const expected = (one, two) => [
  { id: one, by: '母', offset: 0, text: '晴れた。' },
  { id: one, by: '母', offset: 4, text: '"傘"は,要らない\n' },
  { id: one, by: '母', offset: 14, text: '走ろう。' },
  { id: two, by: '父', offset: 0, text: '' },
];
const RECORDS = [
  { id: 1, text: FIRST, by: '母' },
  { id: 2, text: null, by: '父' },
];
const JSONL = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join('');
const table = (delimiter, name = 'text') =>
  [
    ['id', name, 'by'],
    [1, `"${FIRST.replaceAll('"', '""')}"`, '母'],
    [2, '', '父'],
  ]
    .map((row) => `${row.join(delimiter)}\n`)
    .join('');

it.for([
  ['JSON Lines', JSONL],
  ['JSON Lines with a BOM, CRLF and blank lines', `\ufeff\r\n${JSONL.replaceAll('\n', '\r\n\r\n')}`],
  ['an array', JSON.stringify(RECORDS)],
  ['an indented array', JSON.stringify(RECORDS, null, 2)],
  ['indented objects', RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n')],
])('reads %s', async ([, text]) => {
  expect(brief(await readAll(save(text)))).toEqual(expected(1, 2));
});

it.for([
  ['CSV', table(',')],
  ['a delimiter after each row', table(',').replace(/(by|母|父)\n/g, '$1,\n')],
  ['TSV', table('\t')],
  ['semicolons, as Excel marks them', `sep=;\n${table(';')}`],
  ['a title, empty rows and a capital', `日記,,\n,,\n${table(',', 'Text')},,\n`],
  ['UTF-16', Buffer.from(`\ufeff${table('\t').replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['a named field', table(',', '本文'), { field: '本文' }],
])('reads %s', async ([, text, options]) => {
  expect(brief(await readAll(save(text), options))).toEqual(expected('1', '2'));
});

it.for([
  [
    '1\t"おい"と呼ぶ\n2\t"待て\n3\t行く\n',
    '2',
    [{ 1: '1', text: '"おい"と呼ぶ' }, { text: '"待て' }, { 1: '3' }],
  ],
  ['text\nはい,そうです\n', 'text', [{ text: 'はい,そうです' }]],
  [',text\n0,猫\n,text\n1,犬\n', undefined, [{ 1: '0', text: '猫' }, { text: '犬' }]],
  ['{"post":{"body":"猫"}}\n', 'post.body', [{ text: '猫', post: { body: '猫' } }]],
  ['{"body":"猫","text":"x","line":"A"}\n', 'body', [{ text: '猫', input_text: 'x', input_line: 'A' }]],
  ['text\ttag\n猫\t名詞,一般\n', undefined, [{ text: '猫', tag: '名詞,一般' }]],
])('reads %j by the field %s', async ([text, field, sentences]) => {
  expect(brief(await sentencesOf(text, { field }))).toMatchObject(sentences);
});

it('keeps a long id to the digit, and names sentences by it in other formats', async () => {
  const sentences = await sentencesOf(
    '{"id": 1234567890123456789, "text": "猫。犬。", "tags": [1.0, {"a b": "}"}]}',
  );
  expect(written('json', sentences)).toContain(
    '{"id":1234567890123456789,"tags":[1.0,{"a b":"}"}],"line":1,',
  );
  expect(written('knp', sentences)).toContain('# S-ID:1234567890123456789-2\n');
  expect(written('tree', sentences)).toContain('# id 1234567890123456789\n');
});

it('joins wrapped lines inside a field', async () => {
  const sentences = await sentencesOf('{"text":"近くの公\\r\\n園へ行った。\\n\\n走った"}', {
    split: 'paragraphs',
  });
  expect(brief(sentences)).toEqual([
    { offset: 0, text: '近くの公\r\n園へ行った。\n\n' },
    { offset: 14, text: '走った' },
  ]);
});

it.for([
  ['{"id":1,"body":"猫"}\n', /line 1: there is no field "text", only "id", "body". .*--field/],
  ['id,body\n1,猫\n', /line 1: there is no field "text", only "id", "body". .*--field.*--input text/],
  ['1\t猫が走る\n2\t犬が走る\n', /line 1: .*--field, by its number/],
  [`// exported\n${JSONL}`, /line 1: .* is not valid JSON.*--input text/],
  [`${JSONL}{"text":7}\n`, /line 3: the field "text" is not a string/],
  [`${JSONL}{"text":"猫\n`, /line 3: .* is not valid JSON/],
  [`${JSONL}"猫"\n`, /line 3: .* is not a JSON object/],
  ['[\n{"text":"猫"},\n{"text":"犬"\n', /line 3: the JSON object is never closed/],
  ['id,text\n1,はい,そうです\n', /line 2: the row has 3 fields, and the header has 2/],
  ['id,text\n1,猫\n2,"犬\n3,鳥\n', /line 3: a quoted field is never closed/],
  ['id,text\n1,猫\n2\n', /line 3: the row ends before field 2/],
])('refuses %j', ([text, message]) => expect(sentencesOf(text)).rejects.toThrow(message));

it('parses documents, and its own output again', () => {
  const first = kakari(['parse', '--json', '--field', 'body'], {
    input: '{"id":1,"body":"今日は晴れた。","by":"母"}\n',
  });
  expect(JSON.parse(first.stdout)).toMatchObject({
    id: 1,
    by: '母',
    text: '今日は晴れた。',
    bunsetsu: [{ head: 1 }, { head: -1 }],
  });
  expect(kakari(['parse', '--json'], { input: first.stdout }).stdout).toBe(first.stdout);
});

it('gives the text of its own JSON to a model of another tag set', async () => {
  const gold = await readAll(SAMPLE_DEV);
  const again = await sentencesOf(written('json', gold), { model: { tagSet: 'ipadic' } });
  expect(again.map(({ tagSet }) => tagSet)).not.toContain('juman');
  expect(brief(again)).toMatchObject(brief(gold).map(({ offset, ...rest }) => rest));
});
