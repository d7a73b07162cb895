import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { Decoder } from '../../src/formats/io/input/encodings.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { DOG, fileSaver, knpWithHeads, readAll, withoutPlace, written } from '../support/formats.js';

const save = fileSaver();
const sample = (await readAll(SAMPLE_DEV)).slice(0, 6);

/** Node has no encoder for the legacy encodings, so its decoder is turned round. */
function encoder(encoding) {
  const decoder = new TextDecoder(encoding);
  const pairs = new Map();
  for (let code = 0xfefe; code >= 0x8140; code--) {
    const bytes = [code >> 8, code & 0xff];
    pairs.set(decoder.decode(Uint8Array.from(bytes)), bytes);
  }
  return (text) =>
    Buffer.from([...text].flatMap((each) => (each < '\x80' ? each.charCodeAt(0) : pairs.get(each))));
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');
const eucJp = encoder('euc-jp');
const shiftJis = encoder('shift_jis');

const ANY_FILE = {
  'a BOM': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a BOM': utf16,
  'EUC-JP': eucJp,
  Shift_JIS: shiftJis,
  'ISO-2022-JP': (text) =>
    text.replace(
      /[^\n\t -~]+/g,
      (run) => `\x1b$B${Buffer.from(eucJp(run).map((byte) => byte & 0x7f))}\x1b(B`,
    ),
  CRLF: crlf,
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  'a final Ctrl-Z': (text) => `${text}\x1a`,
  gzip: gzipSync,
  'gzipped Shift_JIS with CRLF': (text) => gzipSync(shiftJis(crlf(text))),
};

/** In raw text these would change the sentences. */
const ANNOTATED_FILE = {
  'blank lines around it': (text) => `\n\n${text}\n \n\n`,
  'a blank line after every line': (text) => text.replaceAll('\n', '\n\n'),
  'spaces at line ends': (text) => text.replaceAll('\n', '  \n'),
  'no final EOS': (text) => text.replace(/EOS\n$/, ''),
  'decomposed kana': (text) => text.normalize('NFD'),
  'a BOM where files were joined': (text) => text.replace(/^(EOS)?\n(?=.)/gm, '$&\ufeff'),
};

const FILES = Object.fromEntries(
  ['knp', 'cabocha', 'mecab', 'conllu', 'text'].map((format) => [format, written(format, sample)]),
);
FILES.juman = FILES.knp.replace(/^[*+#] .*\n/gm, '');

describe.each(Object.entries(FILES))('%s', (format, clean) => {
  const ways = Object.entries({ ...ANY_FILE, ...(format === 'text' ? {} : ANNOTATED_FILE) });
  it.for(ways)('reads the same with %s', async ([, resave]) => {
    const expected = withoutPlace(await readAll(save(clean), { format }));
    expect(expected).toHaveLength(sample.length);
    expect(withoutPlace(await readAll(save(resave(clean))))).toEqual(expected);
  });
});

it.for(['UTF-16LE', 'EUC-JP', 'Shift_JIS', 'a BOM'])('decodes %s that arrives a byte at a time', (way) => {
  const decoder = new Decoder();
  const parts = [...Buffer.from(ANY_FILE[way](FILES.mecab))].map((byte) => decoder.decode(Buffer.of(byte)));
  const text = Buffer.concat([...parts, decoder.decode(Buffer.alloc(0), true)]).toString();
  expect(text.replace(/\ufeff|\r/g, '')).toBe(FILES.mecab);
});

it('counts a CRLF that is split between two reads as one line end', async () => {
  const comment = `#${'-'.repeat(2 ** 18 - 2)}\n`;
  const [sentence] = await readAll(save(crlf(`${comment}# S-ID:1\n${knpWithHeads(-1)}`)));
  expect(sentence.line).toBe(2);
});

it('gives a corpus the same digest however it was saved', async () => {
  const digest = async (content) => (await readCorpus([save(content)])).sources[0].digest;
  expect(await digest(gzipSync(shiftJis(crlf(FILES.knp))))).toBe(await digest(FILES.knp));
  expect(await digest(FILES.knp.replace('* 1D', '* 2D'))).not.toBe(await digest(FILES.knp));
});

it.for([
  ['prose', '犬が走る。\n', /no known treebank format/],
  ['an empty file', '', /empty/],
  ['blank lines only', '\n\n', /empty/],
  ['a truncated gzip', gzipSync(FILES.knp).subarray(0, -100), /gzip data is truncated/],
  ['a zip', Buffer.from('504b03041400', 'hex'), /zip archive/],
  ['morphemes without bunsetsu', FILES.mecab, /not divided into bunsetsu/],
])('names the file and the cause for %s', async ([, content, cause]) => {
  const path = save(content);
  const { message } = await readCorpus([path]).catch((error) => error);
  expect(message).toContain(path);
  expect(message).toMatch(cause);
});

it('names the line of bytes that are not in the encoding', async () => {
  const path = save(
    Buffer.concat([Buffer.from(knpWithHeads(1, -1).repeat(20)), Buffer.of(0xff), Buffer.from(DOG)]),
  );
  await expect(readCorpus([path])).rejects.toThrow(`${path}:101: the bytes are not valid UTF-8`);
});

it('reads a folder, and the documents of a list', async () => {
  for (const id of ['b', 'a', 'c']) save(`# S-ID:${id}-1\n${knpWithHeads(1, -1)}`, `corpus/knp/0/${id}.knp`);
  const folder = save('Not a treebank.', 'corpus/notes.txt').replace(/.notes.txt$/, '');
  const documents = (corpus) => corpus.sentences.map(({ document }) => document);
  expect(documents(await readCorpus([folder]))).toEqual(['a', 'b', 'c']);
  const listed = await readCorpus([folder], { ids: save('\ufeffc\r\n\r\na.knp\r\nz') });
  expect(documents(listed)).toEqual(['a', 'c']);
  expect(listed.warnings).toEqual([expect.stringMatching(/1 of the ids .* such as z/)]);
  await expect(readCorpus([folder], { ids: save('z\n') })).rejects.toThrow(/none of the listed ids/);
});
