/* Takes the place of base/platform.ts. */
import { sha256 as digest } from '@noble/hashes/sha2';
import type * as node from '../base/platform.js';

/** In base 64, from the build. */
declare const WASM_MODULES: Record<string, string>;
declare const WORD_CLASSES: string;

export const coreCount: typeof node.coreCount = () => 1;

// Web Crypto is asynchronous, and absent from pages served without TLS.
export const sha256: typeof node.sha256 = digest;

export const wasmBytes: typeof node.wasmBytes = (name) => Buffer.from(WASM_MODULES[name], 'base64');

export const wordClassTable: typeof node.wordClassTable = () => WORD_CLASSES;
