/* What `npm start` runs. */
import { Command } from 'commander';
import { packageFile } from '../base/files.js';
import { parseCorpus, scoreAttempts } from '../evaluation/evaluate.js';
import { formatScores } from '../evaluation/report.js';
import { saveModel } from '../model/model.js';
import { train } from '../training/library.js';
import type { Corpus } from '../treebank/corpus.js';
import type { CorpusOptions } from '../treebank/read-corpus.js';
import { writerFor } from '../formats/io/writing/output-formats.js';
import { openCorpus } from './options/common.js';
import { count, duration, fail, note } from './output.js';
import { ProgressBar } from './progress-bar.js';

const MODEL = packageFile('models/demo.kakari');

/** The last tenth is held out, so that few documents lie on both sides. */
async function split(sources: string[], options: CorpusOptions): Promise<Corpus[]> {
  if (sources.length === 0) {
    note('Using the sample treebank, which is small and model-labelled. "npm start -- CORPUS" uses yours.');
    return Promise.all(
      ['train', 'dev'].map((name) => openCorpus([packageFile(`samples/${name}.knp`)], options)),
    );
  }
  const corpus = await openCorpus(sources, options);
  const cut = Math.floor(0.9 * corpus.sentences.length);
  return [corpus.sentences.slice(0, cut), corpus.sentences.slice(cut)].map((sentences) => ({
    ...corpus,
    sentences,
  }));
}

async function demo(sources: string[], options: CorpusOptions): Promise<void> {
  const [corpus, heldOut] = await split(sources, options);
  const started = performance.now();
  const bar = new ProgressBar();
  const model = await train(
    corpus,
    {},
    { onProgress: ({ done, role, secondsLeft }) => bar.update(done, role, secondsLeft) },
  );
  bar.clear();
  console.log(
    `Trained on ${count(corpus.sentences.length, 'sentence')} in ${duration((performance.now() - started) / 1000)}.`,
  );
  await saveModel(model, MODEL);

  const attempts = await parseCorpus(model, heldOut);
  console.log(
    `\nOn ${count(attempts.length, 'held-out sentence')}:\n${formatScores(scoreAttempts(attempts))}`,
  );
  const { parsed } = attempts.find(({ gold }) => gold.bunsetsu.length >= 6) ?? attempts[0];
  console.log(`${writerFor('tree').sentence(parsed[0])}\nThe model is in ${MODEL}`);
}

await new Command('npm start --')
  .argument('[corpus...]', 'treebanks (default: the sample)')
  .option('--ids <file>', 'use only the documents listed in this file')
  .action(demo)
  .parseAsync()
  .catch(fail);
