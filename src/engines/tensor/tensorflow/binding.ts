/* Where the native binding of tfjs-node-gpu is, and what a process needs in order to load it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { KakariError } from '../../../base/errors.js';

export const BINDING_PACKAGE = '@tensorflow/tfjs-node-gpu';
export const BINDING_FILE = 'tfjs_binding.node';
/** A link beside the binding, when its libtensorflow needs a newer C++ library than Node loads. */
export const PRELOAD_FILE = 'preload.so';

/** Where `kakari build-binding` puts it. */
export function bindingFolder(): string {
  const { KAKARI_TENSORFLOW, XDG_CACHE_HOME } = process.env;
  return resolve(
    KAKARI_TENSORFLOW || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'kakari', 'tensorflow'),
  );
}

/** The one that was built, or else the one that npm installed with its package. */
export function findBinding(): string | undefined {
  const built = join(bindingFolder(), BINDING_FILE);
  if (existsSync(built)) return built;
  try {
    const lib = join(
      dirname(createRequire(import.meta.url).resolve(`${BINDING_PACKAGE}/package.json`)),
      'lib',
    );
    return readdirSync(lib)
      .map((version) => join(lib, version, BINDING_FILE))
      .find((path) => existsSync(path));
  } catch {
    return undefined;
  }
}

export function missingBinding(): KakariError {
  return new KakariError(
    `there is no TensorFlow binding in ${bindingFolder()}`,
    'Run "kakari build-binding"',
  );
}

/** What this process's environment lacks for loading the binding. It counts only at a process's start. */
export function bindingEnvironment(): { LD_PRELOAD?: string } {
  const link = join(bindingFolder(), PRELOAD_FILE);
  if (!existsSync(link)) return {};
  const library = realpathSync(link);
  const { LD_PRELOAD = '' } = process.env;
  return LD_PRELOAD.includes(library) ? {} : { LD_PRELOAD: `${library} ${LD_PRELOAD}`.trim() };
}

/** The binding will load in a new process that has these `libraries` in `LD_PRELOAD`. */
export class PreloadError extends KakariError {
  constructor(readonly libraries: string) {
    super('this libtensorflow needs its own C++ library', `Start Node with LD_PRELOAD="${libraries}"`);
  }
}
