import type { Model } from '../model/model.js';
import { chooseEngine, type EngineOptions } from '../engines/choose.js';
import { readCorpus, withUserDictionary, type CorpusOptions } from '../treebank/read-corpus.js';
import type { Corpus } from '../treebank/corpus.js';
import { resolveSettings } from './options.js';
import type { TrainOptions } from './option-schema.js';
import { trainModel, type TrainingContext } from './train.js';

/** Paths of treebanks, or treebanks that have been read. */
export type CorpusInput = string | readonly string[] | Corpus;

export function corpusOf(input: CorpusInput): Promise<Corpus> | Corpus {
  if (typeof input === 'string') return readCorpus([input]);
  return 'sentences' in input ? input : readCorpus(input);
}

/** How a run is carried out, as against what model it gives. */
export interface RunOptions extends EngineOptions, Omit<TrainingContext, 'engine' | 'dev' | 'members'> {
  readonly dev?: CorpusInput;
}

/** Trains a model in this process. */
export async function train(
  corpus: CorpusInput,
  { userDictionary, ...options }: TrainOptions & Pick<CorpusOptions, 'userDictionary'> = {},
  run: RunOptions = {},
): Promise<Model> {
  const settings = resolveSettings(options, run.from?.settings);
  const { engine } = await chooseEngine(run);
  const dev = run.dev === undefined ? undefined : await corpusOf(run.dev);
  return trainModel(await withUserDictionary(await corpusOf(corpus), userDictionary), settings, {
    ...run,
    engine,
    dev,
  });
}
