/* The library's `train`: reads its inputs, chooses an engine, and trains. */
import { KakariError } from '../base/errors.js';
import type { ReadOptions } from '../formats/io/reading/read-sentences.js';
import { readUnlabelled, textSources } from '../treebank/unlabelled.js';
import { checkOneTeaching } from './checks.js';
import { collectLabels } from './label-files.js';
import type { Teaching } from './teacher.js';
import type { Model } from '../model/model.js';
import { chooseEngine, type EngineOptions } from '../engines/choose.js';
import { readCorpus, withUserDictionary, type CorpusOptions } from '../treebank/read-corpus.js';
import type { Corpus } from '../treebank/corpus.js';
import { formerSettings } from './options/migrate.js';
import { resolveSettings } from './options/resolve.js';
import type { TrainOptions } from './options/schema.js';
import { trainModel, type TrainingContext } from './train.js';

/** Paths of treebanks, or treebanks that have been read. */
export type CorpusInput = string | readonly string[] | Corpus;

export function corpusOf(input: CorpusInput): Promise<Corpus> | Corpus {
  if (typeof input === 'string') return readCorpus([input]);
  return 'sentences' in input ? input : readCorpus(input);
}

/** How a run is carried out, as against what model it gives. */
export interface RunOptions
  extends
    EngineOptions,
    Omit<TrainingContext, 'engine' | 'dev' | 'members' | 'teaching' | 'former' | 'sharing'> {
  readonly dev?: CorpusInput;
  /** Paths of a teacher's output, to learn from beside the treebank. */
  readonly labels?: readonly string[];
}

export interface TeacherOptions {
  /** A model that labels `unlabelled`, for this one to learn from beside the treebank. */
  readonly teacher?: Model;
  /** Paths of text or morphemes. */
  readonly unlabelled?: readonly string[];
}

/** Reads labels, or the text for a teacher, with the tokenizer that the teacher expects. */
export async function teachingOf(
  { teacher, unlabelled = [], labels = [] }: TeacherOptions & Pick<RunOptions, 'labels'>,
  options: ReadOptions = {},
): Promise<Teaching | undefined> {
  checkOneTeaching(labels.length > 0, teacher !== undefined || unlabelled.length > 0);
  if (labels.length > 0) return collectLabels(textSources(labels, { ...options, probabilities: true }));
  if (teacher) return { teacher, text: await readUnlabelled(unlabelled, { ...options, model: teacher }) };
  if (unlabelled.length === 0) return undefined;
  throw new KakariError('unlabelled text needs a model to label it', 'Give --teacher MODEL');
}

/** Trains a model in this process. */
export async function train(
  corpus: CorpusInput,
  { userDictionary, ...options }: TrainOptions & Pick<CorpusOptions, 'userDictionary'> = {},
  run: RunOptions & TeacherOptions = {},
): Promise<Model> {
  const settings = resolveSettings(options, run.from?.settings);
  const { engine } = await chooseEngine(run);
  const dev = run.dev === undefined ? undefined : await corpusOf(run.dev);
  return trainModel(await withUserDictionary(await corpusOf(corpus), userDictionary), settings, {
    ...run,
    engine,
    dev,
    teaching: await teachingOf(run),
    former: formerSettings(options, run.from?.settings, run.teacher !== undefined),
  });
}
