/* The binding for the tests on real TensorFlow. It is optional: without it, those tests are skipped. */
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { installFromConda } from './conda.js';
import { ROOT, installCommands, run } from './set-up.js';

export const LIBTENSORFLOW = 'libtensorflow=2.19.1';
/** The tests' KAKARI_TENSORFLOW. */
export const BINDING_FOLDER = join(ROOT, 'node_modules/.cache/tensorflow');
const link = join(BINDING_FOLDER, 'preload.so');
/** What a process needs in LD_PRELOAD to load that binding. */
export const PRELOAD = existsSync(link) ? realpathSync(link) : '';

/**
 * Builds it with the command that users run. Once the library is there, a failure is the command's fault.
 * @returns {void}
 */
export function setUpTensorFlow() {
  const prefix = process.platform === 'linux' && installFromConda(LIBTENSORFLOW);
  if (!prefix) return;
  installCommands({ 'c++': 'g++' });
  const env = { ...process.env, KAKARI_TENSORFLOW: BINDING_FOLDER };
  run(process.execPath, ['dist/src/cli/main.js', 'build-binding', prefix], { env });
}
