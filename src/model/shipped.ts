/* The models that come with the package. Both take raw text. */
import { KakariError } from '../base/errors.js';
import { exists, isFile, packageFile } from '../base/files.js';
import { loadModel, type Model } from './model.js';

const SHIPPED = ['starter', 'large'] as const;
export type ShippedName = (typeof SHIPPED)[number];

export const isShipped = (name: string): name is ShippedName => SHIPPED.some((each) => each === name);

export const shippedFile = (name: ShippedName): string => packageFile(`models/${name}.kakari`);

export async function loadShipped(name: ShippedName): Promise<Model> {
  if (name === 'starter' || (await exists(shippedFile(name)))) return loadModel(shippedFile(name));
  throw new KakariError(
    `this package has no model "${name}"`,
    'Install "kakari", which has it: "kakari-parser" has only the starter',
  );
}

/** A model file, or a shipped model. A file of the same name comes first. */
export async function loadFileOrShipped(name: string): Promise<Model> {
  return isShipped(name) && !(await isFile(name)) ? loadShipped(name) : loadModel(name);
}
