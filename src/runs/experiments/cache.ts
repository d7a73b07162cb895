/* Keeps each experiment's model and result, so that none is made twice. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pack, unpack, type ContainerKind } from '../../base/container.js';
import { readWhole, writeWhole } from '../../base/files.js';
import { parseCorpus, scoreAttempts } from '../../evaluation/evaluate.js';
import { loadModel, saveModel, type Model } from '../../model/model.js';
import type { Settings } from '../../model/settings.js';
import type { Corpus } from '../../treebank/corpus.js';
import { fingerprintOf } from '../../training/checkpoint.js';
import { trainModel, type TrainingContext } from '../../training/train.js';

/** Counts are sums over the model's classifiers. */
export interface Training {
  readonly examples: number;
  readonly features: number;
  readonly supportVectors: number;
  readonly seconds: number;
}

export interface Parsing {
  readonly dependency: number;
  readonly sentence: number;
  readonly seconds: number;
  /** For each link of the dev corpus, 1 if its head is right. */
  readonly right: Uint8Array;
}

interface RunRecord {
  readonly training: Training;
  /** By dev corpus and beam. */
  readonly parsings: Record<string, Parsing>;
}

const RESULT: ContainerKind = { name: 'result', version: 1, remedy: 'Delete it, and that run is made again' };

const identity = ({ sources, sentences }: Corpus): unknown => [
  sources.map(({ digest }) => digest),
  sentences.length,
];

/** Trains and scores, unless the folder has the result already. A run is known by its corpus and settings. */
export class ExperimentCache {
  constructor(
    private readonly folder: string,
    private readonly corpus: Corpus,
    private readonly dev: Corpus,
  ) {}

  /** The name of the run's model in the folder. */
  modelName(settings: Settings): string {
    const fingerprint = fingerprintOf([identity(this.corpus), settings]).slice(0, 12);
    return `${settings.algorithm}-${settings.features}-${fingerprint}.kakari`;
  }

  async measure(
    settings: Settings,
    beam: number,
    context: TrainingContext,
  ): Promise<{ training: Training; parsing: Parsing; kept: boolean }> {
    const modelPath = join(this.folder, this.modelName(settings));
    const recordPath = modelPath.replace(/kakari$/, 'result');
    const key = fingerprintOf([identity(this.dev), beam]);
    let record = existsSync(recordPath)
      ? (unpack(RESULT, await readWhole(recordPath), recordPath) as RunRecord)
      : undefined;
    if (record?.parsings[key])
      return { training: record.training, parsing: record.parsings[key], kept: true };

    let model: Model;
    if (record && existsSync(modelPath)) {
      model = await loadModel(modelPath);
    } else {
      const started = performance.now();
      model = await trainModel(this.corpus, settings, context);
      record = { training: trainingOf(model, secondsSince(started)), parsings: {} };
      await saveModel(model, modelPath);
      await writeWhole(recordPath, pack(RESULT, record));
    }
    record.parsings[key] = await this.parse(model, beam, context.threads);
    await writeWhole(recordPath, pack(RESULT, record));
    return { training: record.training, parsing: record.parsings[key], kept: false };
  }

  private async parse(model: Model, beam: number, threads?: number): Promise<Parsing> {
    const started = performance.now();
    const attempts = await parseCorpus(model, this.dev, { beam, threads });
    const seconds = secondsSince(started);
    const { dependency, sentence } = scoreAttempts(attempts);
    const right = attempts.flatMap(({ gold, parsed: [{ bunsetsu }] }) =>
      gold.bunsetsu.slice(0, -1).map(({ head }, at) => Number(head === bunsetsu[at].head)),
    );
    return {
      dependency: dependency.accuracy,
      sentence: sentence.accuracy,
      seconds,
      right: Uint8Array.from(right),
    };
  }
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function trainingOf({ classifiers }: Model, seconds: number): Training {
  const sum = (name: 'examples' | 'features' | 'supportVectors'): number =>
    Object.values(classifiers).reduce((total, { report }) => total + (report[name] ?? 0), 0);
  return {
    examples: sum('examples'),
    features: sum('features'),
    supportVectors: sum('supportVectors'),
    seconds,
  };
}
