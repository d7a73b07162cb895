import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { decodeModel, encodeModel } from '../../src/model/model.js';
import { train } from '../../src/training/library.js';
import { SAMPLE_DEV, SAMPLE_TRAIN } from '../support/cli.js';

const model = await train(SAMPLE_TRAIN, {}, { dev: SAMPLE_DEV, engine: 'simd' });
const bytes = Buffer.from(encodeModel(model));

it('holds the settings, the corpus digests, the tag set and the scores', () => {
  const read = decodeModel(bytes);
  expect(read).toMatchObject({
    settings: { algorithm: 'tournament', features: 'general', degree: 3 },
    tagSet: 'juman',
    corpora: [{ name: 'train.knp', digest: expect.stringMatching(/^[0-9a-f]{64}$/) }],
    scores: model.scores,
  });
  expect(bytes.equals(encodeModel(read))).toBe(true);
});

it('is laid out as docs/model-format.md says', () => {
  expect(bytes.toString('latin1', 0, 16)).toBe('KAKARI MODEL    ');
  expect([bytes.readUInt32LE(16), Number(bytes.readBigUInt64LE(24))]).toEqual([1, bytes.length]);
  const { coefficients } = JSON.parse(bytes.toString('utf8', 32, 32 + bytes.readUInt32LE(20))).classifiers
    .links.machine;
  const arrays = 8 * Math.ceil((32 + bytes.readUInt32LE(20)) / 8);
  expect(bytes.readFloatLE(arrays + coefficients.offset)).toBe(
    model.classifiers.links.machine.coefficients[0],
  );
  expect(createHash('sha256').update(bytes.subarray(0, -32)).digest()).toEqual(bytes.subarray(-32));
});

function changed(offset, byte) {
  const copy = Buffer.from(bytes);
  copy[offset] = byte;
  return copy;
}

it.each([
  ['empty', Buffer.alloc(0), 'is empty'],
  ['cut in its signature', bytes.subarray(0, 9), 'truncated'],
  ['cut short', bytes.subarray(0, -1), 'truncated'],
  ['altered', changed(5000, bytes[5000] ^ 1), 'altered or damaged'],
  ['longer', Buffer.concat([bytes, Buffer.from('\n')]), 'altered or damaged'],
  ['from a newer format', changed(16, 4), 'newer format (4)'],
  ['something else', Buffer.from('* 0 -1D\n'), 'not a Kakari model'],
])('refuses a file that is %s, and says so', (_, file, cause) => {
  expect(() => decodeModel(file, 'm.kakari')).toThrow(cause);
  expect(() => decodeModel(file, 'm.kakari')).toThrow(/^m\.kakari: /);
});
