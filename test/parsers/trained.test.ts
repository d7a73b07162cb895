import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { evaluate } from '../../src/evaluation/evaluate.js';
import { checkExport } from '../../src/export/export.js';
import { ALGORITHM_NAMES } from '../../src/parsers/algorithms.js';
import { encodeModel, loadModel, saveModel } from '../../src/model/model.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { isProjective } from '../support/trees.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { trainModel } from '../../src/training/train.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const corpus = await readCorpus([SAMPLE_TRAIN]);
const dev = await readCorpus([SAMPLE_DEV]);
const { engine } = await chooseEngine({ engine: 'simd', threads: 1 });

const LINKS_ONLY = { chunker: false, linkTypes: false };
const train = (options, context = {}, on = corpus) =>
  trainModel(on, resolveSettings(options, context.from?.settings), { engine, threads: 1, ...context });
const accuracy = async (model, on = dev) => (await evaluate(model, on, { threads: 1 })).dependency.accuracy;
const sameBytes = (a, b) => Buffer.from(encodeModel(a)).equals(encodeModel(b));
const part = (start, end) => ({ ...corpus, sentences: corpus.sentences.slice(start, end) });

function longSentence(length) {
  const pieces = corpus.sentences.flatMap(({ morphemes, bunsetsu }) =>
    bunsetsu.map(({ start, end }) => morphemes.slice(start, end)),
  );
  const morphemes = [];
  const bunsetsu = pieces
    .slice(0, length)
    .map((piece) => ({ start: morphemes.length, end: morphemes.push(...piece), head: -1, type: 'D' }));
  return { tagSet: corpus.tagSet, morphemes, bunsetsu };
}

describe.each(ALGORITHM_NAMES.filter((name) => name !== 'committee'))(
  '%s',
  { timeout: 60_000 },
  (algorithm) => {
    const progress = [];
    let model;
    beforeAll(async () => {
      await saveModel(
        await train({ algorithm }, { onProgress: ({ done }) => progress.push(done) }),
        join(folder, algorithm),
      );
      model = await loadModel(join(folder, algorithm));
    }, 60_000);

    it('parses, chunks and types links once saved and loaded', async () => {
      // Attaching each bunsetsu to the next scores 65.
      expect(await accuracy(model)).toBeGreaterThan(85);
      const { links, morphemes, types } = await evaluate(model, dev, { from: 'morphemes', threads: 1 });
      expect(links.f1).toBeGreaterThan(80);
      expect(morphemes.both.accuracy).toBeGreaterThan(90);
      expect(types.P.correct).toBeGreaterThan(0);
    });

    it('parses 500 bunsetsu, and one', () => {
      const parser = new SentenceParser(model, { threads: 1 });
      const trees = parser.parseSentences([longSentence(500), longSentence(1)]).map(headsOf);
      parser.close();
      expect(trees.map(({ length }) => length)).toEqual([500, 1]);
      expect(trees.every(isProjective)).toBe(true);
    });

    it('gives a model that the seed, the cost and the degree decide', async () => {
      const weights = async (options) => {
        const { classifiers } = await train({ algorithm, ...LINKS_ONLY, ...options }, {}, part(0, 15));
        return { classifiers };
      };
      const first = await weights({});
      expect(sameBytes(await weights({}), first)).toBe(true);
      for (const other of [{ seed: 2 }, { cost: 1e-7 }, { degree: 1 }])
        expect(sameBytes(await weights(other), first)).toBe(false);
    });

    it('stops at --max-epochs, and when told to', async () => {
      const options = { algorithm, ...LINKS_ONLY, maxEpochs: 2, tolerance: 1e-9 };
      const { classifiers } = await train(options, { dev: part(0, 2) }, part(0, 15));
      for (const { report } of Object.values(classifiers)) expect(report.epochs).toBe(2);
      const stop = new AbortController();
      const stopped = train(
        options,
        { signal: stop.signal, onEpoch: () => stop.abort('enough') },
        part(0, 15),
      );
      await expect(stopped).rejects.toBe('enough');
    });

    it('reports progress that only rises', () => {
      expect(progress.length).toBeGreaterThan(0);
      expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    });

    it('keeps what it knew when it starts from a model', async () => {
      const few = part(0, 2);
      const adapted = await train(LINKS_ONLY, { from: model }, few);
      expect(await accuracy(adapted)).toBeGreaterThan(85);
      expect(await accuracy(await train({ algorithm, ...LINKS_ONLY }, {}, few))).toBeLessThan(85);
    });
  },
);

it.each([
  [{ algorithm: 'preference', degree: 3 }, /degree cannot be 3\. Give --degree 1 or 2/],
  [{ algorithm: 'bilateral', degree: 4 }, /degree cannot be 4/],
  [{ algorithm: 'mst', dynamic: ['A'] }, /no dynamic features/],
  [{ algorithm: 'single-scan', dynamic: ['B'] }, /no dynamic features/],
  [{ algorithm: 'single-scan', features: 'jdepp' }, /works on morphemes/],
])('refuses %j', (options, message) => {
  expect(() => resolveSettings(options)).toThrow(message);
});

it('does not export a weight vector as an SVM', () => {
  expect(() => checkExport(resolveSettings({ algorithm: 'mst' }), 'libsvm')).toThrow(
    /the mst parser is not one/,
  );
});
