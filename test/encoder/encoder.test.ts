import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { writeBunsetsu } from '../../src/encoder/bunsetsu-vectors.js';
import { findEncoder } from '../../src/encoder/encoder.js';
import { compress } from '../../src/encoder/token-vectors.js';
import { scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';

const scratch = scratchFolder();
let made = 0;
const tiny = (family, options) => writeTinyEncoder(join(scratch, `${made++}`), family, options);

async function open(folder) {
  const encoder = await (await findEncoder(folder, { threads: 2 })).load();
  onTestFinished(() => encoder.close());
  return encoder;
}

/**
 * What Python's transformers 5.27 gives at layer 2, for every eighth value of each token from its index
 * on. One text has unknown characters, and one is longer than the window.
 */
const EXPECTED = JSON.parse(
  readFileSync(new URL('../fixtures/tiny-encoder-vectors.json', import.meta.url), 'utf8'),
);

describe.each(['bert', 'xlm-roberta'])('%s', (family) => {
  it.each(['F32', 'F16', 'BF16'])('gives the vectors of transformers from %s weights', async (dtype) => {
    const texts = Object.keys(EXPECTED[family]);
    // More than one pass holds.
    const many = Array(20).fill(texts).flat();
    (await open(tiny(family, { dtype }))).encode(many).forEach(({ values }, index) => {
      const picked = [...values].filter((_, at) => at % 8 === Math.floor(at / 24) % 8);
      const expected = EXPECTED[family][many[index]];
      expect(picked).toHaveLength(expected.length);
      expect(Math.max(...picked.map((value, at) => Math.abs(value - expected[at])))).toBeLessThan(2e-4);
    });
  });
});

it.each([
  ['bert', '猫が𩸽鱈を食べた。', '猫|が|𩸽|鱈|を|食|べた|。'],
  ['bert', '犬 xyz です', '犬| xyz| です'],
  ['xlm-roberta', '猫が𩸽鱈を食べた。', '|猫|が|𩸽鱈|を|食|べた|。'],
  ['xlm-roberta', 'ｶﾞ　ＡＢ猫 ', '|ｶﾞ||　Ａ|Ｂ|猫 '],
  ['xlm-roberta', ' ', ''],
])("places %s's tokens in %j", async (family, text, pieces) => {
  const [{ ends }] = (await open(tiny(family))).encode([text]);
  expect(Array.from(ends, (end, at) => text.slice(ends[at - 1] ?? 0, end)).join('|')).toBe(pieces);
});

it('leaves a voicing mark apart, as SentencePiece does', async () => {
  const folder = tiny('xlm-roberta');
  const file = join(folder, 'tokenizer.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"NFKC"', '"Precompiled"'));
  const [composed, apart] = (await open(folder)).encode(['が', 'か\u3099']);
  expect([composed.ends.length, apart.ends.length]).toEqual([2, 3]);
});

it('gives a bunsetsu the mean of its tokens, and the one that ends its last word', () => {
  const morphemes = ['猫', 'が', '、', '走る'].map((surface) => ({ surface }));
  const bunsetsu = [
    { start: 0, end: 3 },
    { start: 3, end: 4 },
  ];
  const vectors = {
    ends: Int32Array.of(0, 1, 2, 3, 5),
    values: compress(Float32Array.of(9, 1, 4, -2, 0.25)),
  };
  const out = new Float32Array(4);
  writeBunsetsu({ morphemes, bunsetsu }, vectors, 1, out);
  expect([...out]).toEqual([1, 4, 0.25, 0.25].map((value) => expect.closeTo(value, 1)));
});

const configured = (changes) => (folder) => {
  const file = join(folder, 'config.json');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), ...changes }));
};
const replaced = (name, content) => (folder) => writeFileSync(join(folder, name), content);

it.each([
  [configured({ model_type: 'gpt2' }), /config.json: its model_type is gpt2.*BERT or XLM-RoBERTa/],
  [configured({ hidden_size: 'wide' }), /config.json: its hidden_size is wide/],
  [configured({ hidden_size: 80_000 }), /config.json: .*more than 800,000,000 weights/],
  [configured({ intermediate_size: 44 }), /safetensors: .*dense.weight has the shape \[40,24\]/],
  [configured({ num_hidden_layers: 6 }), /safetensors: it has no tensor encoder.layer.3/],
  [replaced('config.json', '{'), /config.json: it is not JSON/],
  [replaced('tokenizer.json', '{}'), /tokenizer.json: it is not a tokenizer/],
  [replaced('model.safetensors', 'version https://git-lfs'), /not in the safetensors format/],
  [(folder) => truncateSync(join(folder, 'model.safetensors'), 20_000), /safetensors: it is truncated/],
])('names the fault in a folder: %#', async (damage, message) => {
  const folder = tiny('bert');
  damage(folder);
  await expect(open(folder)).rejects.toThrow(message);
});

it('reads files that were saved with a BOM', async () => {
  const folder = tiny('bert');
  const clean = (await open(folder)).encode(['猫が']);
  for (const name of ['config.json', 'tokenizer.json'])
    replaced(name, `\ufeff${readFileSync(join(folder, name))}\r\n`)(folder);
  expect((await open(folder)).encode(['猫が'])).toEqual(clean);
});
