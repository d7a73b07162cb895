/* What the tests have in place of a GPU: SwiftShader, TensorFlow on the processor, and a feigned `nvidia-smi`. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findSwiftShader } from '../../../src/engines/gpus.js';
import { findBinding } from '../../../src/engines/tensor/tensorflow/binding.js';

export function needTensorFlow(test) {
  if (!findBinding()) test.skip('TensorFlow is not installed; "npm test" installs it if it has micromamba');
}

/** The environment in which WebGPU runs on SwiftShader. Without it the test is skipped, except in CI. */
export function needSwiftShader(test) {
  const driver = findSwiftShader();
  if (!driver && !process.env.CI) test.skip("Chromium's SwiftShader is not installed");
  return { VK_ICD_FILENAMES: driver };
}

/** A PATH whose `nvidia-smi` lists these GPUs. */
export function pathWithGpus(folder, names) {
  const bin = join(folder, `bin-${names.length}`);
  const lines = names.map((name, index) => `echo '${index}, GPU-${index}abc, ${name}, 16384'\n`);
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, 'nvidia-smi'), `#!/bin/sh\n${lines.join('')}`, { mode: 0o755 });
  return bin + delimiter + process.env.PATH;
}
