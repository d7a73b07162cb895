import type { Engine } from '../engine.js';
import { simdEngine } from './simd/engine.js';

export const ENGINES = ['auto', 'simd', 'tensor'] as const;
export const BACKENDS = ['cuda', 'webgpu', 'wasm', 'cpu'] as const;

export interface EngineOptions {
  /** Default `auto`: a real GPU if there is one, else the SIMD engine. */
  readonly engine?: (typeof ENGINES)[number];
  /** The tensor engine's backend. Naming one implies the tensor engine. */
  readonly backend?: (typeof BACKENDS)[number];
  /** The SIMD engine's threads. Default: one for each core. */
  readonly threads?: number;
  /** The tensor engine's budget for its working tensors, in MiB. */
  readonly deviceMemory?: number;
}

export interface EngineChoice {
  readonly engine: Engine;
  /** Why this engine, as a phrase: `no GPU found`. */
  readonly reason: string;
  /** Whether it runs on a real GPU. */
  readonly gpu: boolean;
}

export async function chooseEngine(options: EngineOptions): Promise<EngineChoice> {
  return { engine: simdEngine(options.threads), reason: 'the only engine', gpu: false };
}
