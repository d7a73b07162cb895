import { beforeAll, describe, expect, it } from 'vitest';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { ALGORITHMS } from '../../src/parsers/algorithms.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { trainModel } from '../../src/training/train.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { SAMPLE_DEV, SAMPLE_TRAIN } from '../support/cli.js';
import { needSwiftShader } from './tensor-support/machines.js';

let corpus;
let dev;

beforeAll(async () => {
  [corpus, dev] = await Promise.all([readCorpus([SAMPLE_TRAIN]), readCorpus([SAMPLE_DEV])]);
});

async function train(engineOptions, options) {
  const { engine } = await chooseEngine({ threads: 1, ...engineOptions });
  const settings = resolveSettings({
    tolerance: 0.005,
    maxEpochs: 200,
    chunker: false,
    linkTypes: false,
    ...options,
  });
  const model = await trainModel(corpus, settings, { engine });
  const parsed = new SentenceParser(model, { threads: 1 }).parseSentences(dev.sentences);
  return { model, heads: parsed.flatMap(({ bunsetsu }) => bunsetsu.slice(0, -1).map(({ head }) => head)) };
}

async function expectSameAsSimd(backend, options) {
  const simd = await train({ engine: 'simd' }, options);
  const tensor = await train({ backend }, options);
  for (const [role, { report }] of Object.entries(simd.model.classifiers)) {
    const ratio = tensor.model.classifiers[role].report.objective / report.objective;
    expect(Math.abs(ratio - 1), role).toBeLessThan(0.005);
  }
  const agreed = tensor.heads.filter((head, at) => head === simd.heads[at]).length;
  expect(agreed / simd.heads.length).toBeGreaterThanOrEqual(0.99);
}

describe("reaches the SIMD engine's objective and heads on the sample treebank", () => {
  it('on wasm', () => expectSameAsSimd('wasm', {}));

  it('on webgpu', (test) => {
    Object.assign(process.env, needSwiftShader(test));
    return expectSameAsSimd('webgpu', {});
  });

  const withSvm = Object.keys(ALGORITHMS).filter((name) => !ALGORITHMS[name].online);
  it.each(withSvm)('with the %s parser', (algorithm) => expectSameAsSimd('wasm', { algorithm, size: 30 }));

  it('with the chunker and link types', () =>
    expectSameAsSimd('wasm', { size: 20, chunker: true, linkTypes: true }));
});
