import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGED_FILE } from '../../src/text/dictionary/dictionary-files.js';
import { dictionaryOf } from '../../src/text/dictionary/dictionary.js';
import { unpackParts } from '../../src/text/load-tokenizer.js';
import { openPaged } from '../../src/text/dictionary/paged-dictionary.js';
import { Tokenizer } from '../../src/text/tokenizer.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const parts = await unpackParts();
const whole = dictionaryOf(parts, (start) => parts.tid_pos.subarray(start));
const { sentences } = await readCorpus([SAMPLE_TRAIN]);
const texts = [
  'ｶﾒﾗをα版で3.5倍に𠮷\0😀 する',
  ...sentences.slice(0, 200).map(({ morphemes }) => morphemes.map(({ surface }) => surface).join('')),
];
const expected = new Tokenizer(whole);

it('tokenizes a first sentence as the whole dictionary does, from a small share of its pages', () => {
  for (const text of texts.slice(0, 40)) {
    const paged = openPaged(PAGED_FILE);
    expect(new Tokenizer(paged).tokenize(text)).toEqual(expected.tokenize(text));
    const samples = Array.from({ length: paged.check.length >> 10 }, (_, page) => paged.check[page << 10]);
    expect(samples.filter(Boolean).length).toBeLessThan(samples.length / 4);
  }
});

it('tokenizes alike before and after it reads the rest', () => {
  const tokenizer = new Tokenizer(openPaged(PAGED_FILE));
  expect(texts.join('').length).toBeGreaterThan(2000);
  for (const text of texts) expect(tokenizer.tokenize(text)).toEqual(expected.tokenize(text));
});

it("tags a user's words alike", () => {
  const tokenize = (dictionary) =>
    new Tokenizer(dictionary, [{ text: '鬼滅,人名,キメツ\n' }]).tokenize('鬼滅が来た');
  expect(tokenize(openPaged(PAGED_FILE))).toEqual(tokenize(whole));
});

it("has room for every word's fields", () => {
  const { words, pager } = openPaged(PAGED_FILE);
  pager.fetchAll();
  let [longest, length, last] = [0, 0, 0];
  for (let entry = 10; words.leftId(entry) > 0; last = entry, entry += 10) {
    const gap = parts.tid.readInt32LE(entry + 6) - parts.tid.readInt32LE(entry - 4);
    if (gap > length) [longest, length] = [entry - 10, gap];
  }
  for (const entry of [longest, last]) expect(words.fields(entry)).toEqual(whole.words.fields(entry));
});

it('passes over a file that is missing, empty or cut short', () => {
  const path = join(folder, 'ipadic.bin');
  expect([openPaged(path), openPaged(folder)]).toEqual([undefined, undefined]);
  for (const length of [0, 5000]) {
    writeFileSync(path, readFileSync(PAGED_FILE).subarray(0, length));
    expect(openPaged(path)).toBeUndefined();
  }
});
