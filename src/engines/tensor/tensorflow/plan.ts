/* Fits a problem's blocks and tiles to a TensorFlow device. */
import { exampleCount, type Factored } from '../../../sparse/factored.js';
import type { Device } from '../device.js';
import { longestExample, tableRows } from '../terms.js';
import { TYPES } from './runtime.js';

/** A float16 holds every whole number up to this. */
const EXACT_IN_HALF = 2048;
/** A tile takes at most seven operations, so this many keep a block under 100. */
const MOST_TILES = 11;
/** With fewer kernel values in a tile, starting its operations takes longer than their work. */
const SMALLEST_TILE = { gpu: 2 ** 24, processor: 2 ** 19 };
const SMALLEST_BLOCK = 32;
/** Two float32 tensors of a tile's kernel values exist at once. */
const VALUE_BYTES = 8;

export interface Plan {
  /** The type in which dot products are summed. */
  readonly type: number;
  readonly lanes: number;
  /** The most support vectors in a tile. */
  readonly tileSize: number;
}

/** Takes the widest block whose tiles are few enough and fit the budget, were every example a support vector. */
export function planMemory(device: Device, examples: Factored, budget: number): Plan {
  const count = Math.max(1, exampleCount(examples));
  const half = longestExample(examples) + 1 <= EXACT_IN_HALF;
  const indexBytes = 8 * (1 + examples.width + examples.rare.features.length / count);

  const largestTile = (lanes: number): number => {
    // The table is made in two pieces and then joined, so it exists twice.
    const tableBytes = 2 * (half ? 2 : 4) * lanes * tableRows(examples, lanes);
    const fitting = (budget - tableBytes) / (VALUE_BYTES * lanes + indexBytes);
    return Math.floor(Math.min(fitting, device.largestTensor / (4 * lanes)));
  };
  const needed = Math.ceil(count / MOST_TILES);
  let lanes = Math.min(count, device.blockSize);
  // The Gram matrix is one more tile, of the block's own examples.
  while (lanes > SMALLEST_BLOCK && largestTile(lanes) < Math.max(needed, lanes))
    lanes = SMALLEST_BLOCK * Math.floor((0.9 * lanes) / SMALLEST_BLOCK) || SMALLEST_BLOCK;
  const wanted = Math.max(needed, Math.ceil(SMALLEST_TILE[device.gpu ? 'gpu' : 'processor'] / lanes));
  const tileSize = Math.max(lanes, Math.min(wanted, count, largestTile(lanes)));
  return { type: half ? TYPES.float16 : TYPES.float32, lanes, tileSize };
}
