import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Lines } from '../../src/formats/io/input/lines.js';
import { LineTable } from '../../src/formats/io/reading/line-table.js';
import { MorphemeLines } from '../../src/formats/cabocha/morpheme-lines.js';
import { Output } from '../../src/formats/io/writing/output-buffer.js';
import { morphemeOfFields } from '../../src/sentence/tag-sets.js';

/** With the bytes that could make a double a NaN or a zero, and the neighbours of a line feed. */
const anyLine = fc.string({ unit: fc.constantFrom(...'\0\t\v\x7fa犬\u{10ffff}😀'), maxLength: 12 });

function lookUpAll(table, text) {
  const found = [];
  for (const lines = new Lines().open(Buffer.from(text)); lines.next();) found.push(table.lookUp(lines));
  return found;
}

it('parses each distinct line once, whatever its bytes, and with no line feed at the end', () => {
  const table = new LineTable(
    (text) => ({ text }),
    ({ end }) => end,
  );
  const seen = new Map();
  const property = fc.property(fc.array(anyLine), anyLine, (first, last) => {
    const texts = [...first, `${last}.`];
    const found = lookUpAll(table, texts.join('\n'));
    expect(found.map(({ text }) => text)).toEqual(texts);
    for (const each of found)
      expect(seen.get(each.text) ?? seen.set(each.text, each).get(each.text)).toBe(each);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('takes the start of a longer line for the line that it equals', () => {
  const table = new LineTable(
    (text) => ({ text }),
    ({ bytes, start, end }) => start + (bytes.subarray(start, end).indexOf('|') + 1 || end - start + 1) - 1,
  );
  for (const key of ['a', 'ab', 'abc', 'abcd', 'abcdefghi']) {
    const [longer, plain] = lookUpAll(table, `${key}|1\n${key}\n`);
    expect(longer).toBe(plain);
  }
});

it('stays right as it grows and starts afresh', () => {
  const texts = Array.from({ length: 150_000 }, (_, index) => String(index % 140_000));
  const table = new LineTable(String, ({ end }) => end);
  expect(lookUpAll(table, texts.join('\n')).join()).toBe(texts.join());
});

it('writes the right lines after its buffer has started afresh', () => {
  const lines = new MorphemeLines('juman', ({ surface }) => surface);
  const word = (surface) => morphemeOfFields(surface, ['名詞'], 'juman');
  const [dog, output] = [word('犬'), new Output()];
  for (const long of ['a', 'b', 'c', 'd'].map((letter) => letter.repeat(6_000_000))) {
    lines.open([word(long), dog]).write(output, 0, 2);
    expect(output.take().toString() === `${long}犬`).toBe(true);
  }
});
