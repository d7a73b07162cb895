/* What the tensor engine needs of a backend. Devices hold coefficients, α·y, so that signs drop out of the Gram matrix. */
import { messageOf } from '../../base/errors.js';
import type { DeviceMatrix } from '../engine.js';
import type { Problem } from '../problem.js';

export const MIB = 2 ** 20;

/** A backend, ready for use. */
export interface Device {
  /** For people: `webgpu on Apple M1`. */
  readonly description: string;
  /** False when a processor does the work, even if through a graphics driver. */
  readonly gpu: boolean;
  /** The most examples in a block. */
  readonly blockSize: number;
  /** The memory budget in bytes, when the user gives none. */
  readonly defaultBudget: number;
  /** The most bytes that one tensor can hold. */
  readonly largestTensor: number;
  /** `coefficients` is the host's copy, which the caller keeps current. Its last item is a 0, for padding. */
  open(problem: Problem, coefficients: Float32Array, budget: number): Workspace;
  matrix(values: Float32Array, columns: number): DeviceMatrix;
}

/** One problem's tensors on a device. Each call first sends whatever the device lacks. */
export interface Workspace {
  readonly blockSize: number;
  score(block: Int32Array, support: Int32Array): Promise<Float32Array>;
  /** Also updates the device's coefficients. */
  step(block: Int32Array, support: Int32Array, limits: Limits): Promise<Update>;
  /** The host has changed these examples' coefficients. */
  refresh(examples: Int32Array): void;
  /** Frees the support vectors and the coefficients. */
  dropSupport(): void;
  dropAll(): void;
  /** Makes tiles half as large from now on. False if they can be no smaller. */
  halveTiles(): boolean;
}

/** For each example of a block, the score that it aims at and the range of its coefficient. */
export interface Limits {
  readonly targets: Float32Array;
  readonly lowest: Float32Array;
  readonly highest: Float32Array;
}

/** For each example of a block. */
export interface Update {
  /** Before the update. */
  readonly scores: Float32Array;
  readonly coefficients: Float32Array;
  /** The target less the score, after the update. */
  readonly residuals: Float32Array;
}

/** No backend has a type for this error, so it is known by its words. */
export function isOutOfMemory(error: unknown): boolean {
  return /\bOOM\b|out of memory|resource.?exhausted|allocation failed|failed to allocate|TF_Status: 8\b/i.test(
    messageOf(error),
  );
}
