/* `npm run test:images`: builds the Dockerfile's targets on stand-in bases, and trains in them. */
import { execFileSync } from 'node:child_process';
import { installFromConda } from './conda.js';
import { install, installCommands, run } from './set-up.js';
import { LIBTENSORFLOW } from './tensorflow.js';

/** @returns {string | undefined} */
function obstacle() {
  if (process.platform !== 'linux' || process.getuid?.() !== 0) return 'they need root on Linux';
  // The stand-ins take this Node, which must be one file, as it is in Node's own images.
  if (/libnode|libuv/.test(execFileSync('ldd', [process.execPath], { encoding: 'utf8' })))
    return "they need one of Node's own builds, and this one has shared libraries";
  return undefined;
}

const reason = obstacle();
if (reason) {
  console.error(`The tests of the images are skipped: ${reason}.`);
} else {
  installCommands({ buildah: 'buildah', debootstrap: 'debootstrap', 'redis-server': 'redis-server' });
  install();
  installFromConda(LIBTENSORFLOW);
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/images/vitest.config.js'];
  run(process.execPath, [...vitest, '--reporter=verbose', ...process.argv.slice(2)]);
}
