/* What parsing needs of Node itself. src/browser/platform.ts takes its place in a browser. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { packageFile } from './files.js';

export function coreCount(): number {
  return availableParallelism();
}

export function sha256(bytes: Uint8Array): Uint8Array {
  return createHash('sha256').update(bytes).digest();
}

/** The bytes of one of our WebAssembly modules. */
export function wasmBytes(name: 'kernel' | 'learners'): Uint8Array<ArrayBuffer> {
  return readFileSync(packageFile(`dist/${name}.wasm`));
}

/** What scripts/word-classes.js wrote. */
export function wordClassTable(): string {
  return readFileSync(packageFile('models/word-classes.csv'), 'utf8');
}
