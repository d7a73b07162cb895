import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { evaluate, readCorpus, train } from '../../src/index.js';
import { networkScore } from '../../src/learners/network/network.js';
import { Ranker } from '../../src/learners/network/ranker.js';
import { decodeModel, encodeModel } from '../../src/model/model.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { vote } from '../../src/parsers/committee.js';
import { logSoftmax } from '../../src/parsers/probability.js';
import { formatOf } from '../../src/queue/flow.js';
import { textOf } from '../../src/sentence/sentence.js';
import { mostDoubtful } from '../../src/training/choose.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const RUN = { engine: 'simd', threads: 1 };
const dev = await readCorpus([SAMPLE_DEV]);

it.each([64, 256])(
  'a ranker of %i units learns probabilities that depend on a part and a candidate together',
  (units) => {
    // Features 0 and 1 are in the part, and 2 and 3 are the candidates.
    const wanted = [0.9, 0.25];
    const ranker = new Ranker(4, units, 2, [0, 0], new Random(1));
    for (let step = 0; step < 4000; step++) {
      ranker.row[0] = step % 2;
      ranker.sum(0, 1, 7);
      const logs = logSoftmax([2, 3].map((feature) => (ranker.row.set([4 + 7, feature]), ranker.score(2))));
      const error = Math.exp(logs[0]) - wanted[step % 2];
      ranker.correct([error, -error], 1 - step / 4000);
      ranker.correctParts(1 - step / 4000);
    }
    const score = networkScore(ranker.network());
    for (const part of [0, 1]) {
      const [log] = logSoftmax([2, 3].map((feature) => score(Int32Array.of(part, feature), 0, 2)));
      expect(Math.exp(log)).toBeCloseTo(wanted[part], 1);
    }
  },
);

it.each(['student', 'small-student'])(
  '--preset %s learns, survives its file, and can be adapted',
  async (preset) => {
    const model = await train(SAMPLE_TRAIN, { preset }, RUN);
    const bytes = encodeModel(model);
    expect(encodeModel(await train(SAMPLE_TRAIN, { preset }, RUN))).toEqual(bytes);
    expect(Buffer.from(bytes).readUInt32LE(16)).toBe(preset === 'student' ? 3 : 2);
    const scores = await evaluate(decodeModel(bytes), dev);
    expect(scores).toEqual(await evaluate(model, dev));
    expect(scores.dependency.accuracy).toBeGreaterThan(88);
    const adapted = await train(SAMPLE_DEV, { maxEpochs: 1 }, { ...RUN, from: decodeModel(bytes) });
    expect((await evaluate(adapted, await readCorpus([SAMPLE_TRAIN]))).dependency.accuracy).toBeGreaterThan(
      93,
    );
    await expect(train(SAMPLE_DEV, { units: 128 }, { ...RUN, from: model })).rejects.toThrow(
      /Leave out --units/,
    );
  },
);

it('learns and parses a sentence with more parts than it can keep', async () => {
  const [{ morphemes, ...sentence }] = dev.sentences;
  const length = 300;
  const bunsetsu = Array.from({ length }, (_, at) => ({
    start: at,
    end: at + 1,
    head: at + 1 < length ? length - 1 : -1,
    type: 'D',
  }));
  const long = { ...sentence, morphemes: Array(length).fill(morphemes[0]), bunsetsu };
  const model = await train({ ...dev, sentences: [long] }, { preset: 'student', chunker: false }, RUN);
  const [parsed] = new SentenceParser(model).parseSentences([long]);
  expect(parsed.bunsetsu.filter(({ head }) => head === length - 1).length).toBeGreaterThan(0.95 * length);
});

it('refuses units where they mean nothing, and keeps students from older workers', () => {
  expect(() => resolveSettings({ units: 128 })).toThrow(/--preset student/);
  expect(() => resolveSettings({ preset: 'student', units: 100 })).toThrow(/multiple of 64/);
  for (const [preset, format] of Object.entries({ fast: 1, best: 4, student: 4, 'small-student': 4 })) {
    const spec = { kind: 'train', corpus: '', options: { preset } };
    expect([formatOf({ spec }), formatOf({ spec, settings: [resolveSettings({ preset })] })]).toEqual([
      format,
      format,
    ]);
  }
});

it("can bound a member's belief in its runner-up by that in its choice", () => {
  const tree = { heads: [1, 3, 3, -1], confidences: [0.4, 1, 1, 1], runnersUp: [3, -1, -1, -1] };
  expect(vote([[tree]], [1], 0.8).heads).toEqual(tree.heads);
});

it('chooses the most doubtful sentences, in their order and once each', async () => {
  const random = new Random(1);
  const sentence = (number, confidence) => ({
    morphemes: [{ surface: `${number}` }],
    bunsetsu: [{ confidence }, {}],
  });
  const all = Array.from({ length: 500 }, (_, number) => sentence(number, random.next()));
  const limit = all.map(({ bunsetsu }) => bunsetsu[0].confidence).sort((a, b) => a - b)[20];
  async function* twice() {
    yield* [all, all];
  }
  expect(await mostDoubtful(twice(), 20)).toEqual({
    chosen: all.filter(({ bunsetsu }) => bunsetsu[0].confidence < limit),
    read: 1000,
  });
});

it('kakari choose writes raw text as text, and refuses to overwrite its input', () => {
  const [input, output] = ['text.txt', 'chosen.txt'].map((name) => join(folder, name));
  const lines = ['はい。', '雨だ。', ...dev.sentences.map((each) => textOf(each))];
  writeFileSync(input, lines.join('\n'));
  expect(kakari(['choose', input, '--size', '5', '-o', output]).stderr).toMatch(/Wrote 5 of 27 sentences/);
  const chosen = readFileSync(output, 'utf8').trimEnd().split('\n');
  expect(lines.slice(2).filter((line) => chosen.includes(line))).toEqual(chosen);
  expect(kakari(['choose', input, '--size', '5', '-o', input]).status).toBe(1);
  writeFileSync(input, 'はい。\n');
  expect(kakari(['choose', input, '--size', '5', '-o', output]).stderr).toMatch(/no doubt about any/);
});
