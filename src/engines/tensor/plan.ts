import { KakariError } from '../../base/errors.js';
import { exampleCount, type Factored } from '../../sparse/factored.js';
import type { Problem } from '../problem.js';
import { rowCount } from '../../sparse/rows.js';
import { MIB, type Device } from './device.js';
import { listTerms, type Layout } from './steps.js';

const SMALLEST_BLOCK = 16;
/** tfjs on WebGPU passes indices through float32. */
const MOST_TERMS = 2 ** 24;
const TOO_LARGE = 'Use --engine simd, or split the corpus with --algorithm committee';

export interface Plan {
  readonly layout: Layout;
  /** The most that one tile's working tensors may take. */
  readonly tileBytes: number;
  /** The number of features in each example. */
  readonly lengths: Int32Array;
}

/** Shares out a budget in bytes: at most half to the block's table and Gram matrix, and the rest to a tile. */
export function planMemory(device: Device, { examples, degree }: Problem, budget: number): Plan {
  const { parts, rare, frequent, dimension } = examples;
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
  const lengths = countLengths(examples);
  const packing = device.method.pack(lengths.reduce((longest, length) => Math.max(longest, length), 0));

  // Both are built in pieces and then joined, so each exists twice.
  const blockBytes = (lanes: number): number => {
    const rows = rowCount(parts) + frequent + (lanes * rare.features.length) / Math.max(1, count);
    return 2 * 4 * lanes * (rows / packing.digits + lanes);
  };
  const share = Math.min(budget / 2, device.largestTensor);
  let size = Math.max(1, Math.min(count, device.blockSize));
  while (size > SMALLEST_BLOCK && blockBytes(device.method.lanesFor(size)) > share)
    size = Math.ceil(size / 2);
  const lanes = device.method.lanesFor(size);

  return {
    layout: { ...packing, lanes, columns: lanes / packing.digits, degree, parts, terms },
    tileBytes: Math.min(Math.max(budget - blockBytes(lanes), budget / 2), device.largestTensor),
    lengths,
  };
}

function countLengths({ parts, partIds, width, rare }: Factored): Int32Array {
  return new Int32Array(rowCount(rare)).map((_, example) => {
    let length = rare.starts[example + 1] - rare.starts[example];
    for (let at = example * width; at < (example + 1) * width; at++) {
      length += parts.starts[partIds[at] + 1] - parts.starts[partIds[at]];
    }
    return length;
  });
}
