import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { KakariError } from '../base/errors.js';
import { encoderOf, loadModel, type Model } from '../model/model.js';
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
  const file = await stat(name).catch(() => undefined);
  return (file && !file.isDirectory()) || !isName(name.split('@')[0].normalize());
}

/** The model that a command line names: a file, or `NAME[@VERSION or TAG]` in the store. */
export async function openModel(name: string, flags: ModelFlags): Promise<Model> {
  const model = await findModel(name, flags);
  const record = encoderOf(model)?.record;
  // Its download is done here, where it can be shown.
  if (record?.revision) {
    const [{ locateEncoder, sourceOf }, { downloading }] = await Promise.all([
      import('../encoder/hub.js'),
      import('./progress-bar.js'),
    ]);
    const { source, options } = sourceOf(record);
    await downloading((shown) => locateEncoder(source, { ...options, ...shown }));
  }
  return model;
}

async function findModel(name: string, flags: ModelFlags): Promise<Model> {
  if (await isModelFile(name)) return loadModel(name);
  const { openStore } = await import('../store/store.js');
  const { models, location } = await openStore(flags.store);
  if (name.includes('@') || (await models.list(name)).length > 0) return models.load(name);
  if (await stat(name).catch(() => undefined)) return loadModel(name);
  throw new KakariError(
    `no such file or folder, and no model of that name in the store ${location}`,
    'Check the path, or see "kakari models"',
    { file: name },
  );
}
