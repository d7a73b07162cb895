import type { Command } from 'commander';
import { KakariError } from '../base/errors.js';
import { exists, isFile } from '../base/files.js';
import type { EncoderRecord } from '../encoder/records.js';
import { encoderOf, loadModel, type Model } from '../model/model.js';
import { loadShipped } from '../model/shipped.js';
import { isName } from '../store/names.js';

export interface ModelFlags {
  readonly store?: string;
}

export function addModelOptions(command: Command): Command {
  return command.option(
    '--store <place>',
    'the store: a folder or s3://BUCKET/FOLDER (default: KAKARI_STORE, or models)',
  );
}

/** A file wins over a name in the store, and what could not be a name is a path. */
export async function isModelFile(name: string): Promise<boolean> {
  return (await isFile(name)) || !isName(name.split('@')[0].normalize());
}

/** The model that a command line names: a file, `NAME[@VERSION or TAG]` in the store, or a shipped model. */
export async function openModel(name: string, flags: ModelFlags): Promise<Model> {
  const model = await findModel(name, flags);
  await fetchEncoder(encoderOf(model)?.record);
  return model;
}

/** Downloads a model's encoder here, where it can be shown, unless it is cached. */
export async function fetchEncoder(record?: EncoderRecord): Promise<void> {
  if (!record?.revision) return;
  const [{ locateEncoder, sourceOf }, { downloading }] = await Promise.all([
    import('../encoder/hub.js'),
    import('./progress-bar.js'),
  ]);
  const { source, options } = sourceOf(record);
  await downloading((shown) => locateEncoder(source, { ...options, ...shown }));
}

async function findModel(name: string, flags: ModelFlags): Promise<Model> {
  if (await isModelFile(name)) return loadModel(name);
  const { openStore } = await import('../store/store.js');
  const { models, location } = await openStore(flags.store);
  const shipped = await models.shipped(name);
  if (shipped) return loadShipped(shipped);
  if (name.includes('@') || (await models.list(name)).length > 0) return models.load(name);
  if (await exists(name)) return loadModel(name);
  throw new KakariError(
    `no such file or folder, and no model of that name in the store ${location}`,
    'Check the path, or see "kakari models"',
    { file: name },
  );
}
