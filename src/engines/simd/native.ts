/* Chooses among the AVX-512, AVX2, NEON and WebAssembly loops. */
import { createRequire } from 'node:module';
import { KakariError } from '../../base/errors.js';
import { packageFile } from '../../base/files.js';

/** The fastest first. All give the same results, to the bit. */
export const INSTRUCTION_SETS = ['avx512', 'avx2', 'neon', 'wasm'] as const;
export type InstructionSet = (typeof INSTRUCTION_SETS)[number];

export function addonPath(instructions: InstructionSet): string | undefined {
  if (instructions === 'wasm') return undefined;
  return packageFile(`dist/kernel-${process.platform}-${process.arch}-${instructions}.node`);
}

/** Whether it was built, and runs on this processor. */
export function canRun(instructions: InstructionSet): boolean {
  const path = addonPath(instructions);
  try {
    return path === undefined || typeof createRequire(import.meta.url)(path) === 'function';
  } catch {
    return false;
  }
}

/** The one that `KAKARI_SIMD` names, or else the fastest that runs here. */
export function instructionSet(): InstructionSet {
  const asked = process.env.KAKARI_SIMD;
  const found = INSTRUCTION_SETS.find((name) => (!asked || name === asked) && canRun(name));
  if (found) return found;
  const remedy = `Unset it, or give one of ${INSTRUCTION_SETS.filter(canRun).join(', ')}`;
  throw new KakariError(`KAKARI_SIMD is ${asked}, which cannot run here`, remedy);
}
