/* Figures on the public treebanks. Skipped where those are absent. */
import { expect, it } from 'vitest';
import { evaluate, loadModel, train } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { packageFile } from '../../src/base/files.js';
import { tournament } from '../../src/parsers/tournament.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { needCorpus } from '../support/corpora.js';

const read = (test, ...names) => readCorpus(names.map((name) => needCorpus(test, name)));

it("makes the paper's number of tournament examples", async (test) => {
  const count = ({ sentences }) =>
    sentences.reduce((sum, gold) => sum + [...tournament.examples(headsOf(gold), false)].length, 0);
  const kwdlc = count(await read(test, 'kwdlc-train'));
  expect([kwdlc, kwdlc + count(await read(test, 'wac-train'))]).toEqual([154_302, 445_123]);
});

it(
  'trains a default model that beats the peers at linking and chunking',
  { timeout: 400_000 },
  async (test) => {
    const model = await train(
      await read(test, 'kwdlc-train', 'wac-train'),
      {},
      { engine: 'simd', dev: await read(test, 'kwdlc-dev', 'wac-dev') },
    );
    expect(model.scores.dependency.total).toBe(9251);
    expect(model.scores.dependency.accuracy).toBeGreaterThanOrEqual(91);
    for (const [name, least] of Object.entries({ 'kwdlc-dev': 95.28, 'wac-dev': 98.4 })) {
      expect(
        (await evaluate(model, await read(test, name), { from: 'morphemes' })).bunsetsu.f1,
      ).toBeGreaterThanOrEqual(least);
    }
  },
);

it('ships a starter model that parses raw text', async (test) => {
  const { links } = await evaluate(
    await loadModel(packageFile('models/starter.kakari')),
    await read(test, 'wac-dev'),
    { from: 'text' },
  );
  expect(links.f1).toBeGreaterThanOrEqual(89.8);
});
