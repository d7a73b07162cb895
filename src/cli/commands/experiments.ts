import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { formatTable } from '../../evaluation/table.js';
import { chooseEngine, type EngineOptions } from '../../engines/choose.js';
import { EXPERIMENTS } from '../../runs/experiments/catalogue.js';
import { chooseExperiments, runExperiments } from '../../runs/experiments/experiments.js';
import { cellsOf } from '../../runs/experiments/tables.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addCorpusOptions, collect, number, openCorpus, wholeNumber } from '../options/common.js';
import { count, note, report } from '../output.js';
import { ProgressBar } from '../progress-bar.js';
import { addEngineOptions } from '../options/train.js';

interface Flags extends CorpusOptions, EngineOptions {
  readonly output: string;
  readonly dev?: string[];
  readonly kyoto?: boolean;
  readonly only?: string[];
  readonly size?: number;
  readonly seed?: number;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('experiments')
    .description("repeat the papers' experiments on a treebank, and write tables and plots")
    .option('--dev <corpus>', 'score on this treebank; may be repeated', collect)
    .addOption(
      new Option('--kyoto', "the corpus is the Kyoto Text Corpus: use the papers' own splits").conflicts(
        'dev',
      ),
    )
    .requiredOption('-o, --output <folder>', 'where to write; runs that it holds already are not made again')
    .option(
      '--only <names>',
      `any of ${Object.keys(EXPERIMENTS).join(',')}; with --kyoto, small,large`,
      (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
    )
    .option('--size <n>', 'use only this many of the sentences, drawn by the seed', wholeNumber(1))
    .option('--seed <n>', 'the seed of every training (default: 1)', number);
  for (const add of [addEngineOptions, addCorpusOptions]) add(command);
  command.option('--json', 'print the results as JSON').action(experiments);
}

async function experiments(sources: string[], flags: Flags): Promise<void> {
  if (!flags.dev && !flags.kyoto)
    throw new KakariError('there is nothing to score on', 'Give --dev CORPUS, or --kyoto');
  chooseExperiments(flags.only, !flags.dev);
  const { engine, reason } = await chooseEngine({ ...flags, onTrial: note });
  const corpus = await openCorpus(sources, flags);
  const dev = flags.dev && (await openCorpus(flags.dev, { ...flags, ids: undefined }));
  note(`Read ${count(corpus.sentences.length, 'sentence')}. Engine: ${engine.description}; ${reason}.`);
  const bar = new ProgressBar();
  const results = await runExperiments(corpus, dev, flags.output, {
    ...flags,
    engine,
    onProgress: ({ number, of, label }, { done, secondsLeft }) =>
      bar.update(done, `${number}/${of} ${label}`, secondsLeft),
    onRow({ number, of, label }, accuracy, kept) {
      bar.clear();
      note(`${number}/${of} ${label}: ${accuracy.toFixed(2)}${kept ? ' (from the folder)' : ''}`);
    },
  }).finally(() => bar.clear());
  report(results, flags.json, () =>
    results.map((result) => `${result.title}\n${formatTable(cellsOf(result))}`).join('\n'),
  );
  note(`The tables and plots are in ${flags.output}.`);
}
