/* Runs the experiments' trainings, and gathers their tables. */
import { join } from 'node:path';
import { KakariError } from '../../base/errors.js';
import { checkWritable } from '../../base/files.js';
import { mcNemar } from '../../evaluation/mcnemar.js';
import type { Settings } from '../../model/settings.js';
import type { Corpus } from '../../treebank/corpus.js';
import { resolveSettings } from '../../training/options/resolve.js';
import { checkTagSet } from '../../training/checks.js';
import type { Progress } from '../../training/progress.js';
import type { TrainingContext } from '../../training/train.js';
import { EXPERIMENTS, type Experiment, type Trial } from './catalogue.js';
import { ExperimentCache, type Parsing } from './cache.js';
import { KYOTO_EXPERIMENTS, selectFiles } from './kyoto.js';
import { writeTables, type ExperimentResult, type ResultRow } from './tables.js';

export interface ExperimentOptions extends Pick<TrainingContext, 'engine' | 'threads' | 'signal'> {
  /** Default: all. */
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

/**
 * Repeats the papers' experiments, and writes each one's tables and plot to `folder` as it ends.
 * With no `dev`, the corpus is the Kyoto Text Corpus, and the splits are the papers' own.
 */
export async function runExperiments(
  corpus: Corpus,
  dev: Corpus | undefined,
  folder: string,
  options: ExperimentOptions,
): Promise<ExperimentResult[]> {
  const chosen = chooseExperiments(options.only, !dev);
  if (folder === '') throw new KakariError('the path of the folder is empty', 'Name a folder');
  if (dev) checkTagSet('the dev corpus', dev, corpus);
  await checkWritable(join(folder, RUNS, 'model'));
  const whole = Math.min(options.size ?? Infinity, corpus.sentences.length);
  const part = (divisor: number): number =>
    Math.min(whole, Math.max(LEAST_SIZE, Math.round(whole / divisor)));
  const parts = new Map<string, Corpus>();
  const partOf = (files: readonly string[]): Corpus =>
    parts.get(files.join()) ?? parts.set(files.join(), selectFiles(corpus, files)).get(files.join())!;
  const prepare = (trial: Trial): Trial & { settings: Settings; train: Corpus; test: Corpus } => {
    const {
      split,
      options: { size = whole, ...own },
    } = trial;
    const [train, test] = split ? [partOf(split.train), partOf(split.test)] : [corpus, dev!];
    const settings = resolveSettings({
      ...own,
      size: size < train.sentences.length ? size : undefined,
      seed: options.seed,
      chunker: false,
      linkTypes: false,
    });
    return { ...trial, settings, train, test };
  };
  const plans = chosen.map(([name, experiment]) => ({
    name,
    experiment,
    trials: experiment.trials(part).map(prepare),
  }));

  const cacheOf = (train: Corpus, test: Corpus): ExperimentCache =>
    new ExperimentCache(join(folder, RUNS), train, test);
  const { engine, threads, signal } = options;
  const of = plans.reduce((sum, { trials }) => sum + trials.length, 0);
  let number = 0;
  const results: ExperimentResult[] = [];
  for (const { name, experiment, trials } of plans) {
    const measured: Awaited<ReturnType<ExperimentCache['measure']>>[] = [];
    for (const { labels, settings, train, test, beam = settings.beam } of trials) {
      signal?.throwIfAborted();
      const place = { label: `${name}: ${labels.join(', ')}`, number: ++number, of };
      const onProgress = (progress: Progress): void => options.onProgress?.(place, progress);
      const run = await cacheOf(train, test).measure(settings, beam, { engine, threads, signal, onProgress });
      options.onRow?.(place, run.parsing.dependency, run.kept);
      measured.push(run);
    }
    const rows = trials.map((trial, at): ResultRow => {
      const {
        labels: [series, setting],
        settings,
        baseline,
        published,
        train,
        test,
      } = trial;
      const { training, parsing } = measured[at];
      const against = trials.findIndex((other) => other.baseline && other.labels[0] === series);
      return {
        series,
        setting,
        dependency: parsing.dependency,
        published,
        sentence: parsing.sentence,
        p: baseline ? undefined : significance(parsing, measured[against].parsing),
        sentences: settings.size ?? train.sentences.length,
        examples: training.examples,
        features: training.features,
        supportVectors: training.supportVectors,
        trainingSeconds: training.seconds,
        sentencesPerSecond: test.sentences.length / parsing.seconds,
        model: `${RUNS}/${cacheOf(train, test).modelName(settings)}`,
      };
    });
    const { title, headings, note, axis } = experiment;
    const tests = new Map(trials.map(({ test }, at) => [test, measured[at].parsing.right.length]));
    const links = [...tests.values()].reduce((sum, each) => sum + each);
    const result = { name, title, headings, note, links, rows };
    await writeTables(result, axis, folder);
    results.push(result);
  }
  return results;
}

/** The experiments of those names, on the Kyoto splits or on any treebank. */
export function chooseExperiments(
  only: readonly string[] | undefined,
  kyoto: boolean,
): [string, Experiment][] {
  const all = kyoto ? KYOTO_EXPERIMENTS : EXPERIMENTS;
  const unknown = only?.find((name) => !Object.hasOwn(all, name));
  if (unknown === undefined) return Object.entries(all).filter(([name]) => only?.includes(name) ?? true);
  throw new KakariError(
    `there is no experiment "${unknown}"${kyoto ? ' with --kyoto' : ''}`,
    `Choose from ${Object.keys(all).join(', ')}`,
  );
}

function significance(first: Parsing, second: Parsing): number {
  const only = (winner: Parsing, loser: Parsing): number =>
    winner.right.filter((right, link) => right > loser.right[link]).length;
  return mcNemar(only(first, second), only(second, first));
}
