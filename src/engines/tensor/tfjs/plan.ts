/* Fits a problem's blocks and tiles to a tfjs device. */
import { KakariError } from '../../../base/errors.js';
import { exampleCount } from '../../../sparse/factored.js';
import { rowCount } from '../../../sparse/rows.js';
import type { Problem } from '../../problem.js';
import { MIB } from '../device.js';
import { listTerms, longestExample, tableRows } from '../terms.js';
import type { TfjsDevice } from './device.js';
import type { Layout } from './steps.js';

const SMALLEST_BLOCK = 16;
/** tfjs on WebGPU passes indices through float32. */
const MOST_TERMS = 2 ** 24;
const TOO_LARGE = 'Use --engine simd, or split the corpus with --algorithm committee';

export interface Plan {
  readonly layout: Layout;
  /** The most that one tile's working tensors may take. */
  readonly tileBytes: number;
}

/** Shares out a budget in bytes: at most half to the block's table and Gram matrix, and the rest to a tile. */
export function planMemory(device: TfjsDevice, { examples, degree }: Problem, budget: number): Plan {
  const { parts, dimension } = examples;
  const count = exampleCount(examples);
  if (Math.max(count, rowCount(parts) + dimension) >= MOST_TERMS) {
    throw new KakariError(`the tensor engine takes fewer than ${MOST_TERMS} examples or features`, TOO_LARGE);
  }
  const terms = listTerms(examples);
  if (terms.features.byteLength > device.largestTensor) {
    const most = Math.floor(device.largestTensor / MIB);
    throw new KakariError(
      `the examples take more than the ${most} MiB that one tensor holds on ${device.description}`,
      TOO_LARGE,
    );
  }
  const packing = device.method.pack(longestExample(examples));

  // The table is built in pieces and then joined, so it exists twice.
  const blockBytes = (lanes: number): number =>
    4 * lanes * ((2 * tableRows(examples, lanes)) / packing.digits + device.method.matrices * lanes);
  const share = Math.min(budget / 2, device.largestTensor);
  let size = Math.max(1, Math.min(count, device.blockSize));
  while (size > SMALLEST_BLOCK && blockBytes(device.method.lanesFor(size)) > share)
    size = Math.ceil(size / 2);
  const lanes = device.method.lanesFor(size);

  return {
    layout: { ...packing, lanes, columns: lanes / packing.digits, degree, parts, terms },
    tileBytes: Math.min(Math.max(budget - blockBytes(lanes), budget / 2), device.largestTensor),
  };
}
