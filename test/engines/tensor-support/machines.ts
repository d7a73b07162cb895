/* Stand-ins for what a machine with a GPU has. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFile } from '../../../src/base/files.js';
import { CUDA_BINDING, findSwiftShader } from '../../../src/engines/gpus.js';

/** The environment in which WebGPU runs on SwiftShader. Without it the test is skipped, except in CI. */
export function needSwiftShader(test) {
  const driver = findSwiftShader();
  if (!driver && !process.env.CI) test.skip("Chromium's SwiftShader is not installed");
  return { VK_ICD_FILENAMES: driver };
}

function write(path, text, mode?) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

/** A PATH whose `nvidia-smi` lists these GPUs. */
export function pathWithGpus(folder, names) {
  const bin = join(folder, `bin-${names.length}`);
  const lines = names.map((name, index) => `echo '${index}, GPU-${index}abc, ${name}'\n`);
  write(join(bin, 'nvidia-smi'), `#!/bin/sh\n${lines.join('')}`, 0o755);
  return bin + delimiter + process.env.PATH;
}

/**
 * Unpacks the published CUDA binding, without the TensorFlow that its install script downloads. Returns a
 * folder for NODE_PATH, or nothing if npm cannot get the package. ADDON says where its addon is.
 */
export function unpackBinding(folder) {
  const version = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).peerDependencies[
    CUDA_BINDING
  ];
  const args = ['pack', `${CUDA_BINDING}@${version}`, '--prefer-offline', '--ignore-scripts', '--silent'];
  const packed = spawnSync('npm', args, { cwd: folder, encoding: 'utf8', timeout: 60_000 });
  if (packed.status !== 0) return undefined;
  const modules = join(folder, 'node_modules');
  const binding = join(modules, CUDA_BINDING);
  mkdirSync(binding, { recursive: true });
  spawnSync('tar', ['-xzf', packed.stdout.trim(), '-C', binding, '--strip-components=1'], { cwd: folder });
  if (!existsSync(join(binding, 'dist/index.js'))) throw new Error(`could not unpack ${packed.stdout}`);

  // Of its dependencies, only tfjs-core has a part in running an operation.
  symlinkSync(packageFile('node_modules/@tensorflow/tfjs-core'), join(modules, '@tensorflow/tfjs-core'));
  const standIns = {
    '@tensorflow/tfjs': `module.exports = { __proto__: require('@tensorflow/tfjs-core'), CustomCallback: class {}, registerCallbackConstructor() {} };`,
    '@mapbox/node-pre-gyp': 'exports.find = () => process.env.ADDON;',
    progress: '',
  };
  for (const [name, code] of Object.entries(standIns)) write(join(modules, name, 'index.js'), code);
  write(join(binding, 'dist/proto/api_pb.js'), '');
  return modules;
}

export const ADDON = fileURLToPath(new URL('addon.cjs', import.meta.url));
