import { join } from 'node:path';
import { KakariError } from '../../base/errors.js';
import { checkWritable } from '../../base/files.js';
import { mcNemar } from '../../evaluation/mcnemar.js';
import type { Settings } from '../../model/settings.js';
import type { Corpus } from '../../treebank/corpus.js';
import { resolveSettings } from '../../training/options.js';
import { checkTagSet, type Progress, type TrainingContext } from '../../training/train.js';
import { EXPERIMENT_NAMES, EXPERIMENTS, type ExperimentName, type Trial } from './catalogue.js';
import { ExperimentCache, type Parsing } from './cache.js';
import { writeTables, type ExperimentResult, type ResultRow } from './tables.js';

export interface ExperimentOptions extends Pick<TrainingContext, 'engine' | 'threads' | 'signal'> {
  /** Default: all of `EXPERIMENT_NAMES`. */
  readonly only?: readonly string[];
  /** Take this many sentences, drawn by the seed, as the whole corpus. */
  readonly size?: number;
  readonly seed?: number;
  onProgress?(place: RowPlace, progress: Progress): void;
  /** `kept` says that the folder had the result already. */
  onRow?(place: RowPlace, accuracy: number, kept: boolean): void;
}

/** Row `number` of `of`, counted over all the experiments. */
export interface RowPlace {
  readonly label: string;
  readonly number: number;
  readonly of: number;
}

/** A part of a small corpus is never smaller than this, or it might hold no example. */
const LEAST_SIZE = 20;
const RUNS = 'runs';

/** Repeats the papers' experiments, and writes each one's tables and plot to `folder` as it ends. */
export async function runExperiments(
  corpus: Corpus,
  dev: Corpus,
  folder: string,
  options: ExperimentOptions,
): Promise<ExperimentResult[]> {
  const names = chooseExperiments(options.only);
  if (folder === '') throw new KakariError('the path of the folder is empty', 'Name a folder');
  checkTagSet('the dev corpus', dev, corpus);
  await checkWritable(join(folder, RUNS, 'model'));
  const whole = Math.min(options.size ?? Infinity, corpus.sentences.length);
  const part = (divisor: number): number =>
    Math.min(whole, Math.max(LEAST_SIZE, Math.round(whole / divisor)));
  const settingsOf = ({ options: { size = whole, ...own } }: Trial): Settings =>
    resolveSettings({
      ...own,
      size: size < corpus.sentences.length ? size : undefined,
      seed: options.seed,
      chunker: false,
      linkTypes: false,
    });
  const plans = names.map((name) => ({
    name,
    trials: EXPERIMENTS[name].trials(part).map((trial) => ({ ...trial, settings: settingsOf(trial) })),
  }));

  const runs = new ExperimentCache(join(folder, RUNS), corpus, dev);
  const { engine, threads, signal } = options;
  const of = plans.reduce((sum, { trials }) => sum + trials.length, 0);
  let number = 0;
  const results: ExperimentResult[] = [];
  for (const { name, trials } of plans) {
    const measured: Awaited<ReturnType<ExperimentCache['measure']>>[] = [];
    for (const { labels, settings, beam = settings.beam } of trials) {
      signal?.throwIfAborted();
      const place = { label: `${name}: ${labels.join(', ')}`, number: ++number, of };
      const onProgress = (progress: Progress): void => options.onProgress?.(place, progress);
      const run = await runs.measure(settings, beam, { engine, threads, signal, onProgress });
      options.onRow?.(place, run.parsing.dependency, run.kept);
      measured.push(run);
    }
    const rows = trials.map(({ labels: [series, setting], settings, baseline }, at): ResultRow => {
      const { training, parsing } = measured[at];
      const against = trials.findIndex((other) => other.baseline && other.labels[0] === series);
      return {
        series,
        setting,
        dependency: parsing.dependency,
        sentence: parsing.sentence,
        p: baseline ? undefined : significance(parsing, measured[against].parsing),
        sentences: settings.size ?? whole,
        examples: training.examples,
        features: training.features,
        supportVectors: training.supportVectors,
        trainingSeconds: training.seconds,
        sentencesPerSecond: dev.sentences.length / parsing.seconds,
        model: `${RUNS}/${runs.modelName(settings)}`,
      };
    });
    const { title, headings, note } = EXPERIMENTS[name];
    const result = { name, title, headings, note, links: measured[0].parsing.right.length, rows };
    await writeTables(result, folder);
    results.push(result);
  }
  return results;
}

export function chooseExperiments(only: readonly string[] = EXPERIMENT_NAMES): ExperimentName[] {
  const unknown = only.find((name) => !Object.hasOwn(EXPERIMENTS, name));
  if (unknown === undefined) return EXPERIMENT_NAMES.filter((name) => only.includes(name));
  throw new KakariError(`there is no experiment "${unknown}"`, `Choose from ${EXPERIMENT_NAMES.join(', ')}`);
}

function significance(first: Parsing, second: Parsing): number {
  const only = (winner: Parsing, loser: Parsing): number =>
    winner.right.filter((right, link) => right > loser.right[link]).length;
  return mcNemar(only(first, second), only(second, first));
}
