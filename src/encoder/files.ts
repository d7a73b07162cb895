/* The three files of an encoder, and the quick checks that tell a usable one. */
import { KakariError, messageOf } from '../base/errors.js';
import { readWhole } from '../base/files.js';
import { shapeOf } from './config.js';
import { Weights } from './weights.js';

export const ENCODER_FILES = ['config.json', 'tokenizer.json', 'model.safetensors'] as const;
export type EncoderFile = (typeof ENCODER_FILES)[number];

export async function readJson(file: string): Promise<Record<string, unknown>> {
  const text = new TextDecoder().decode(await readWhole(file));
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw new KakariError(`it is not JSON in UTF-8 (${messageOf(error)})`, 'Copy the published file', {
      file,
    });
  }
}

/** Each refuses a file that was cut short, or is something else altogether. */
export const CHECKS: Record<EncoderFile, (path: string) => Promise<unknown>> = {
  'config.json': async (path) => shapeOf(await readJson(path), path),
  async 'tokenizer.json'(path) {
    if (!(await readJson(path)).model)
      throw new KakariError('it is not a tokenizer', 'Copy the published file', { file: path });
  },
  'model.safetensors': async (path) => new Weights(path).close(),
};
