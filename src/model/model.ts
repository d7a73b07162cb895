/* A trained model, and its file. */
import { pack, unpack, type ContainerKind } from '../base/container.js';
import { packageFile, readWhole, writeWhole } from '../base/files.js';
import type { EncoderRecord } from '../encoder/records.js';
import type { Dictionary } from '../features/numbering/dictionary.js';
import { fromStored, toStored } from '../features/numbering/value-pieces.js';
import type { Calibration } from '../parsers/algorithm.js';
import type { Biaffine } from '../learners/network/biaffine.js';
import type { Machine } from '../learners/machine.js';
import type { CorpusSource } from '../treebank/corpus.js';
import type { TagSet } from '../sentence/sentence.js';
import type { UserDictionary } from '../text/dictionary/user-dictionary.js';
import type { Scores } from './scores.js';
import type { Settings } from './settings.js';

/** How a classifier's training went. */
export interface TrainingReport {
  /** Before identical examples were merged. */
  readonly examples: number;
  /** How many of them an SVM learnt from, if they were sampled. */
  readonly sampled?: number;
  readonly features: number;
  readonly epochs: number;
  /** The rest describe an SVM. */
  readonly supportVectors?: number;
  readonly objective?: number;
  readonly gap?: number;
  readonly converged?: boolean;
  readonly kernelValues?: number;
}

export interface Classifier {
  readonly dictionary: Dictionary;
  readonly machine: Machine;
  readonly calibration: Calibration;
  readonly report: TrainingReport;
  /** The encoder that it reads, and the scorer of its vectors. */
  readonly encoder?: { readonly record: EncoderRecord; readonly scorer: Biaffine };
}

/** What taught a student, and so what data it has indirectly learnt from. */
export interface TeacherRecord extends Pick<Model, 'settings' | 'corpora' | 'teacher' | 'labels'> {
  readonly name?: string;
  /** The SHA-256 of the teacher's file. */
  readonly digest: string;
  /** What it labelled. */
  readonly texts: readonly CorpusSource[];
}

/** Plain data, with no times in it: the same corpus and settings give the same bytes. */
export interface Model {
  readonly settings: Settings;
  readonly tagSet: TagSet;
  readonly corpora: readonly CorpusSource[];
  readonly teacher?: TeacherRecord;
  /** The files of a teacher's output that it learnt from. */
  readonly labels?: readonly CorpusSource[];
  /** The words that its corpus was retokenized with. Raw text is tokenized with them too. */
  readonly userDictionary?: UserDictionary;
  /** On the dev corpus, if one was given. */
  readonly scores?: Scores;
  /** By role: `links`, `boundaries`, `type P`. A committee's first member has `1/links`. */
  readonly classifiers: Readonly<Record<string, Classifier>>;
}

/** What comes before the roles of a committee member's classifiers. */
export function memberPrefix(index: number): string {
  return `${index + 1}/`;
}

/** That of the links. A chunker can read only the same one. */
export function encoderOf({ classifiers }: Pick<Model, 'classifiers'>): Classifier['encoder'] {
  return Object.entries(classifiers).find(([role, { encoder }]) => encoder && role !== 'boundaries')?.[1]
    .encoder;
}

/** A model without its weights. */
export interface ModelSummary extends Omit<Model, 'classifiers' | 'userDictionary'> {
  readonly userDictionary?: { readonly lines: number };
  readonly encoder?: EncoderRecord;
  readonly classifiers: Readonly<Record<string, TrainingReport>>;
}

export function summarise({ userDictionary: words, ...model }: Model): ModelSummary {
  const reports = Object.entries(model.classifiers).map(([role, { report }]) => [role, report]);
  const carried = words && { userDictionary: { lines: words.text.trimEnd().split('\n').length } };
  const encoder = encoderOf(model)?.record;
  return { ...model, ...carried, ...(encoder && { encoder }), classifiers: Object.fromEntries(reports) };
}

const MODEL: ContainerKind = { name: 'model', version: 3, remedy: 'Copy it again, or train it again' };

/** The model with each classifier's dictionary changed. */
export function mapDictionaries(
  model: Model,
  change: (dictionary: Dictionary) => Partial<Dictionary>,
): Model {
  const classifiers = Object.entries(model.classifiers).map(([role, classifier]) => [
    role,
    { ...classifier, dictionary: change(classifier.dictionary) },
  ]);
  return { ...model, classifiers: Object.fromEntries(classifiers) };
}

const isLexical = (settings?: Settings): boolean =>
  settings?.features === 'lexical' || Boolean(settings?.members?.some(isLexical));

/** In the oldest format that can hold it. */
export function encodeModel(model: Model): Uint8Array {
  const hasPieces = Object.values(model.classifiers).some(({ dictionary }) => dictionary.pieces);
  const isNewest = isLexical(model.settings) || model.classifiers.boundaries?.encoder;
  const version = isNewest ? 3 : hasPieces || encoderOf(model) ? 2 : 1;
  return pack({ ...MODEL, version }, mapDictionaries(model, toStored));
}

/** `name` is for error messages. */
export function decodeModel(bytes: Uint8Array, name?: string): Model {
  return mapDictionaries(unpack(MODEL, bytes, name) as Model, fromStored);
}

export async function saveModel(model: Model, path: string): Promise<void> {
  await writeWhole(path, encodeModel(model));
}

export async function loadModel(path: string): Promise<Model> {
  return decodeModel(await readWhole(path), path);
}

/** The model that ships in the package. It takes raw text. */
export function loadStarterModel(): Promise<Model> {
  return loadModel(packageFile('models/starter.kakari'));
}
