import { expect, it } from 'vitest';
import { asStored, pack, unpack } from '../../src/base/container.js';

const KIND = { name: 'test', version: 1, remedy: '' };

it('gives back a long array of small numbers as it was, and in place to whoever asks', () => {
  const value = { ids: new Int32Array(300_000).map((_, at) => at % 999), few: Int32Array.of(1, 2) };
  const bytes = Buffer.from(pack(KIND, value));
  const read = unpack(KIND, bytes);
  expect(asStored(read, 'ids').buffer).toBe(bytes.buffer);
  expect(asStored(read, 'ids')[1000]).toBe(1);
  expect(asStored(read, 'few')).toEqual(value.few);
  expect(bytes.equals(pack(KIND, structuredClone(read)))).toBe(true);
  expect(asStored(read, 'ids')).toBe(read.ids);
});
