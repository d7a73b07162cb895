import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { toJson } from '../../src/formats/io/writing/output-formats.js';
import { written } from '../support/formats.js';

async function parsed(text, ends, heads) {
  const [sentence] = await sentencesOf(text);
  const bunsetsu = ends.map((end, index) => {
    const confidence = heads[index] < 0 ? undefined : [0.9999999, 0.0625][index];
    return { start: ends[index - 1] ?? 0, end, head: heads[index], type: 'D', confidence };
  });
  return { ...sentence, bunsetsu };
}

const sentence = await parsed('犬が猫を見た', [2, 4, 6], [2, 2, -1]);

it('draws a staircase with confidences', () => {
  expect(written('tree', [sentence])).toBe('犬が---D  1.00\n  猫を-D  0.06\n    見た\nEOS\n');
});

it("writes CaboCha's lattice", () => {
  expect(written('cabocha', [sentence]).match(/^(\* .*|犬.*|EOS)$/gm)).toEqual([
    '* 0 2D 0/1 1.000000',
    '犬\t名詞,一般,*,*,*,*,犬,イヌ,イヌ',
    '* 1 2D 0/1 0.062500',
    '* 2 -1D 0/1 0.000000',
    'EOS',
  ]);
});

it('writes CoNLL-U with one root and no word for a space', async () => {
  const lines = written('conllu', [await parsed('犬が 猫を見た', [3, 5, 7], [2, 2, -1])]).split('\n');
  const rows = lines.slice(2, -2).map((line) => line.split('\t'));
  expect(lines.slice(0, 2)).toEqual(['# sent_id = 1', '# text = 犬が 猫を見た']);
  expect(rows.map((row) => [0, 1, 3, 6, 7].map((column) => row[column]).join(' '))).toEqual([
    '1 犬 NOUN 5 nsubj',
    '2 が ADP 1 case',
    '3 猫 NOUN 5 obj',
    '4 を ADP 3 case',
    '5 見 VERB 0 root',
    '6 た AUX 5 aux',
  ]);
  expect(rows[1][9]).toBe('BunsetuBILabel=I|Reading=ガ|SpacesAfter=\\s');
});

it('escapes wide spaces in CoNLL-U, which may not end a line', async () => {
  const text = written('conllu', [await parsed('犬が　\u00a0猫', [3, 4], [1, -1])]);
  expect(text).toContain('|SpacesAfter=\\u3000\\u00A0\n');
  expect(written('text', await sentencesOf(text))).toBe('犬が　\u00a0猫\n');
});

it('leaves empty sentences out of CoNLL-U, and numbers the others by their place', async () => {
  const text = written('conllu', await sentencesOf('\n犬だ。\n \n猫だ。\n'));
  expect(text.match(/^#.*/gm)).toEqual([
    '# sent_id = 2',
    '# text = 犬だ。',
    '# sent_id = 4',
    '# text = 猫だ。',
  ]);
});

it('writes CoNLL-U in NFC, and reads back the characters that were given', async () => {
  const text = written('conllu', await sentencesOf('\ufa19様\x1cだ'));
  expect(text).toContain('# text = \u795e様〓だ\n');
  expect(text).toBe(text.normalize('NFC'));
  expect(written('text', await sentencesOf(text))).toBe('\ufa19様\x1cだ\n');
});

it('gives offsets that slice the text', async () => {
  const { text, bunsetsu } = toJson(await parsed('𩸽を🐕が 見た', [2, 5, 7], [2, 2, -1]));
  expect(bunsetsu.map(({ start, end }) => text.slice(start, end))).toEqual(['𩸽を', '🐕が ', '見た']);
  for (const { surface, start, end } of bunsetsu.flatMap(({ morphemes }) => morphemes)) {
    expect(text.slice(start, end)).toBe(surface);
  }
});

it('keeps head and function words inside a bunsetsu of symbols or of a bare noun', async () => {
  const { bunsetsu } = toJson(await parsed('犬は（※猫', [2, 4, 5], [2, 2, -1]));
  expect(bunsetsu.map(({ text, headWord, functionWord }) => [text, headWord, functionWord])).toEqual([
    ['犬は', 0, 1],
    ['（※', 0, 0],
    ['猫', 0, 0],
  ]);
});

it('draws links with their confidences in SVG, and text as text', async () => {
  const svg = written('svg', [sentence, ...(await sentencesOf('<script>&"\x1b'))]);
  expect([...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text)).toEqual([
    ...['犬が', '猫を', '見た', '1.00', '0.06'],
    '&#60;script&#62;&#38;&#34;␛',
  ]);
});
