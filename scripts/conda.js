/* Programs from conda-forge that some tests need. They are optional: without micromamba, those tests are skipped. */
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './set-up.js';

/** @type {(spec: string) => string} */
const prefixOf = (spec) => join(ROOT, 'node_modules/.cache/conda', spec.replace(/[^\w.]+/g, '-'));
/** Written last, so that an installation which broke off does not count. */
const COMPLETE = '.complete';

/**
 * The folder in which a package is installed, with its `bin` and `lib`, if it is.
 * @param {string} spec Such as `seaweedfs` or `libtensorflow=2.19.1`.
 * @returns {string | undefined}
 */
export function condaPrefix(spec) {
  return existsSync(join(prefixOf(spec), COMPLETE)) ? prefixOf(spec) : undefined;
}

/**
 * Installs a package in a folder of its own, once, and gives that folder. Says so if it cannot.
 * @param {string} spec
 * @returns {string | undefined}
 */
export function installFromConda(spec) {
  const prefix = prefixOf(spec);
  if (condaPrefix(spec)) return prefix;
  rmSync(prefix, { recursive: true, force: true });
  const args = [
    'create',
    '--quiet',
    '--yes',
    '--prefix',
    prefix,
    '--override-channels',
    '-c',
    'conda-forge',
    spec,
  ];
  const { status, error } = spawnSync('micromamba', args, { stdio: ['ignore', 'ignore', 'inherit'] });
  if (status === 0) writeFileSync(join(prefix, COMPLETE), '');
  else
    console.error(
      `The tests that need ${spec} will be skipped: micromamba ${error ? 'is not on PATH' : 'could not install it'}.`,
    );
  return condaPrefix(spec);
}
