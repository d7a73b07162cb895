import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { peerHeads, writePeerInput } from '../../bench/support/peers.js';
import { exportModel } from '../../src/export/export.js';
import type { Model } from '../../src/model/model.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { headsOf, type Sentence } from '../../src/sentence/sentence.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { needCorpus } from '../support/corpora.js';
import { dev, needPrograms, parsed, scratch, shell, train, trained } from './support.js';

const CABOCHA = ['cabocha', 'cabocha-model-index'];

/** Runs the printed commands on chunked sentences, and compares the heads with ours. */
async function expectSameHeads(model: Model, target: 'cabocha' | 'jdepp', sentences: Sentence[]) {
  const folder = scratch();
  await writePeerInput(sentences, join(folder, 'bunsetsu.txt'));
  const { commands } = await exportModel(model, target, join(folder, 'exported'));
  const outputs = commands
    .filter((command) => !command.endsWith('morphemes.txt'))
    .map((command) => shell(command, folder));
  const theirs = peerHeads(outputs.at(-1)!).flat();
  const ours = parsed(model, sentences).flatMap(headsOf);
  expect(theirs).toHaveLength(ours.length);
  // A score within rounding of 0 may fall either way.
  expect(ours.filter((head, at) => head !== theirs[at]).length).toBeLessThanOrEqual(ours.length / 1000);
}

describe('CaboCha', () => {
  it('chooses our heads with JUMAN tags', async (test) => {
    needPrograms(test, ...CABOCHA);
    await expectSameHeads(await trained({ for: 'cabocha', size: 60 }), 'cabocha', [
      ...dev.sentences,
      ...train.sentences,
    ]);
  });

  it('chooses our heads with IPADIC tags', async (test) => {
    needPrograms(test, ...CABOCHA);
    const { corpus } = await retokenize(train);
    await expectSameHeads(await trained({ for: 'cabocha', size: 60 }, corpus), 'cabocha', corpus.sentences);
  });

  it.for(['wac-dev', 'ud-gsd-dev.cabocha'])('chooses our heads on %s', async (name, test) => {
    needPrograms(test, ...CABOCHA);
    const corpus = await readCorpus([needCorpus(test, name)]);
    await expectSameHeads(await trained({ for: 'cabocha', size: 150 }, corpus), 'cabocha', corpus.sentences);
  });
});

describe('J.DepP', () => {
  it.for([
    ['shift-reduce', 1],
    ['shift-reduce', 2],
    ['all-pairs', 2],
    ['tournament', 2],
    ['tournament', 3],
    ['all-pairs', 4],
  ] as const)('chooses our heads with %s at degree %i', async ([algorithm, degree], test) => {
    needPrograms(test, 'jdepp');
    const model = await trained({ for: 'jdepp', algorithm, degree, size: 40, chunker: false });
    await expectSameHeads(model, 'jdepp', [...dev.sentences, ...train.sentences]);
  });

  it('chooses our heads on wac-dev', async (test) => {
    needPrograms(test, 'jdepp');
    const corpus = await readCorpus([needCorpus(test, 'wac-dev')]);
    const model = await trained({ for: 'jdepp', algorithm: 'tournament', size: 150, chunker: false }, corpus);
    await expectSameHeads(model, 'jdepp', corpus.sentences);
  });

  it('finds our bunsetsu', async (test) => {
    needPrograms(test, 'jdepp');
    const model = await trained({ for: 'jdepp', size: 40 });
    const folder = scratch();
    const bare = train.sentences.map((sentence) => ({ ...sentence, bunsetsu: [] }));
    await writePeerInput(bare, join(folder, 'morphemes.txt'));
    const { commands } = await exportModel(model, 'jdepp', join(folder, 'exported'));
    const ours = parsed(model, bare).flatMap(({ bunsetsu, morphemes }) =>
      bunsetsu.map(({ start, head }) => `${head}D\n${morphemes[start].surface}`),
    );
    expect(shell(commands[1], folder).match(/-?\d+D\n[^\t]+/g)).toEqual(ours);
  });
});

describe('odd treebanks', () => {
  const word = (surface: string, pos = '名詞,普通名詞') => `${surface}\t${pos},*,*,x,x,*\n`;
  const tree = (surface: string, head: number) =>
    `* 0 ${head}D\n${word(surface)}${word(surface, '助詞,格助詞')}* 1 2D\n${word('犬')}* 2 -1D\n${word('鳥')}EOS\n`;

  function corpusOf(text: string) {
    const path = join(scratch(), 'corpus');
    writeFileSync(path, text);
    return readCorpus([path]);
  }

  it.for(['cabocha', 'jdepp'] as const)(
    '%s tells apart surfaces that look like syntax',
    async (target, test) => {
      needPrograms(test, ...(target === 'cabocha' ? CABOCHA : [target]));
      const surfaces = ['a b', 'a:b', 'E', '1', 'a,b', '"', '\\', 'ＡＢ', 'ｶﾞ', '𠮷', 'a‖b', '＊'];
      const corpus = await corpusOf(
        surfaces.map((surface, at) => tree(surface, 1 + (at % 2)).repeat(2)).join(''),
      );
      const model = await trained({ for: target, cost: 1 }, corpus);
      expect(parsed(model, corpus.sentences).map(headsOf)).toEqual(corpus.sentences.map(headsOf));
      await expectSameHeads(model, target, corpus.sentences);
    },
  );

  it('one example leaves no features, which is refused for CaboCha', async () => {
    const model = await trained({ for: 'cabocha' }, await corpusOf(tree('猫', 2)));
    await expect(exportModel(model, 'cabocha', join(scratch(), 'm'))).rejects.toThrow('too few features');
  });
});
