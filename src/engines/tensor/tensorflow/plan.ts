/* Fits a problem's blocks and tiles to a TensorFlow device. */
import { exampleCount, type Factored } from '../../../sparse/factored.js';
import type { Device } from '../device.js';
import { longestExample, tableRows } from '../terms.js';
import { TYPES } from './runtime.js';

/** A float64 from 2⁵² up to 2⁵³ holds a whole number in its lowest 52 bits. */
export const FRACTION_BITS = 52;
const LANE_TYPES: Record<number, number> = { 8: TYPES.uint8, 16: TYPES.uint16, 32: TYPES.uint32 };
/** A tile takes at most 10 operations, and the rest of a block at most 120. */
export const MOST_TILES = 4;
/** With fewer kernel values in a tile, starting its operations takes longer than their work. */
const SMALLEST_TILE = { gpu: 2 ** 24, processor: 2 ** 18 };
/** Tiles grow by this factor, and the support vectors are then sent again. */
const GROWTH = 1.25;
const SMALLEST_BLOCK = 24;
/** The Gram matrix and those that the update makes of it. */
const MATRICES = 6;

/** Several lanes are digits of one float64, so one addition serves them all. */
export interface Packing {
  readonly bits: number;
  /** The type of whole numbers with so many bits. */
  readonly type: number;
  /** Lanes in a float64. */
  readonly digits: number;
  /** Numbers of that type in a float64. Those after the lanes hold its exponent. */
  readonly slots: number;
}

export interface Plan extends Packing {
  readonly lanes: number;
  /** Support vectors in a tile. */
  readonly smallestTile: number;
  readonly largestTile: number;
}

/** Takes the widest block whose tiles are few enough and fit the budget, were every example a support vector. */
export function planMemory(device: Device, examples: Factored, budget: number): Plan {
  const count = Math.max(1, exampleCount(examples));
  const longest = longestExample(examples);
  const bits = [8, 16].find((size) => longest + 1 < 2 ** size) ?? 32;
  const [digits, slots] = [Math.floor(FRACTION_BITS / bits), 64 / bits];
  const indexBytes = 8 * (1 + examples.width + examples.rare.features.length / count);

  const largestTile = (lanes: number): number => {
    const columns = Math.ceil(lanes / digits);
    const left = budget - 8 * columns * (tableRows(examples, lanes) + lanes);
    if (left < 4 * MATRICES * lanes ** 2) return 0;
    // Two float32 tensors of a tile's kernel values exist at once.
    const rowBytes = 4 * slots * columns;
    return Math.floor(Math.min(left / (2 * rowBytes + indexBytes), device.largestTensor / rowBytes));
  };
  const needed = Math.ceil(count / MOST_TILES);
  let lanes = Math.min(count, device.blockSize);
  while (lanes > SMALLEST_BLOCK && largestTile(lanes) < needed)
    lanes = SMALLEST_BLOCK * Math.floor((0.9 * lanes) / SMALLEST_BLOCK) || SMALLEST_BLOCK;
  return {
    bits,
    type: LANE_TYPES[bits],
    digits,
    slots,
    lanes,
    smallestTile: Math.ceil(SMALLEST_TILE[device.gpu ? 'gpu' : 'processor'] / lanes),
    largestTile: Math.max(lanes, Math.min(count, largestTile(lanes))),
  };
}

/**
 * Small tiles stay in the cache, so they are only as large as keeps them few. The size depends on nothing
 * that came before, so a resumed run adds up its scores in the same order.
 */
export function tileSizeFor({ smallestTile }: Plan, supportVectors: number): number {
  let size = smallestTile;
  while (size * MOST_TILES < supportVectors) size = Math.ceil(GROWTH * size);
  return size;
}
