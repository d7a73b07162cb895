/* The steps as WebGPU kernels of our own (shaders.ts), registered with tfjs. */
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { rowCount } from '../../../sparse/rows.js';
import { CHUNK, SHADERS, type Shader, type Variant } from './shaders.js';
import type { Layout, Method, Query, Steps, Tile, Tiler } from './steps.js';

/** `KakariDescend` takes four lanes a thread, and every adapter allows 256 threads in a workgroup. */
export const MOST_LANES = 1024;
const WORKGROUP = 64;
/** The last tile is sent again whenever it grows, and a long launch would trip a display's watchdog. */
const LARGEST_TILE = 32_768;

interface Launch extends Variant {
  readonly shape: [number, number];
  readonly dtype: 'float32' | 'int32';
  /** Rows of threads. */
  readonly count: number;
  readonly parts: number;
  readonly workgroup: number;
}

export const fused: Method = {
  pack(longest) {
    const bits = [8, 16].find((size) => longest < 2 ** size) ?? 32;
    return { dtype: 'int32', bits, digits: 32 / bits };
  },
  lanesFor: (examples) => powerOfTwoFrom(Math.max(16, examples)),
  matrices: 2,
  open: (layout, tiler) => new FusedSteps(layout, tiler),
};

export function registerFusedKernels(): void {
  for (const [kernelName, shader] of Object.entries<Shader>(SHADERS)) {
    const variableNames = Object.keys(shader.inputs);
    const kernelFunc: tf.KernelFunc = ({ inputs, attrs, backend }) => {
      const launch = attrs as unknown as Launch;
      const { quads, bits, degree, shape, dtype, count, parts, workgroup } = launch;
      return (backend as WebGPUBackend).runWebGPUProgram(
        {
          shaderKey: `${kernelName}_${quads}_${bits}_${degree}`,
          variableNames,
          variableComponents: Object.values(shader.inputs),
          uniforms: 'count : i32, parts : i32,',
          outputShape: shape,
          outputComponent: 4,
          workgroupSize: [workgroup, 1, 1],
          dispatchLayout: { x: [0, 1] },
          dispatch: [Math.ceil((count * quads) / workgroup), 1, 1],
          getUserCode: () => `const QUADS = ${quads}; ${shader.code(launch)}`,
        },
        variableNames.map((name) => inputs[name]!),
        dtype,
        [count, parts].map((value) => ({ type: 'int32', data: [value] })),
      );
    };
    tf.registerKernel({ kernelName, backendName: 'webgpu', kernelFunc });
  }
}

class FusedSteps implements Steps {
  readonly resident: tf.Tensor[];
  private readonly parts: Tile;
  private readonly examples: Tile;

  constructor(
    private readonly layout: Layout,
    private readonly tiler: Tiler,
  ) {
    const { parts, terms } = layout;
    this.parts = { starts: upload(parts.starts), features: upload(parts.features) };
    this.examples = { starts: upload(terms.starts), terms: upload(terms.features) };
    this.resident = [...Object.values(this.parts), ...Object.values(this.examples)];
  }

  fit(examples: Int32Array): number {
    // A chunk's scores, and as much again for padding.
    const chunkBytes = 2 * 4 * this.layout.lanes;
    const chunks = Math.ceil(Math.min(examples.length, LARGEST_TILE) / CHUNK);
    return Math.min(examples.length, CHUNK * this.tiler.fit(chunks, () => chunkBytes));
  }

  tile(examples: Int32Array): Tile {
    // Few sizes, for the buffer pool's sake. The padding's coefficient is 0, so the shader skips it.
    const members = new Int32Array(powerOfTwoFrom(Math.max(CHUNK, examples.length)));
    members.fill(rowCount(this.layout.terms) - 1, examples.length).set(examples);
    return { members: upload(members) };
  }

  table(indicators: tf.Tensor2D): tf.Tensor2D {
    const count = rowCount(this.layout.parts) + indicators.shape[0];
    const shape: Launch['shape'] = [count, this.layout.columns];
    return this.run('KakariTable', { ...this.parts, indicators }, count, { shape, dtype: 'int32' });
  }

  score(tile: Tile, query: Query, coefficients: tf.Tensor1D): tf.Tensor1D {
    const inputs = { ...tile, ...this.examples, ...query, coefficients };
    const { lanes } = this.layout;
    let rows = this.run('KakariScore', inputs, tile.members.size / CHUNK);
    while (rows.shape[0] > 1) {
      rows = this.run('KakariSum', { rows }, Math.ceil(rows.shape[0] / CHUNK), { quads: lanes / 4 });
    }
    return tf.reshape(rows, [lanes]);
  }

  gram(block: Int32Array, query: Query): tf.Tensor2D {
    return this.run('KakariGram', { members: upload(block), ...this.examples, ...query }, block.length);
  }

  descend(gram: tf.Tensor2D, scores: tf.Tensor1D, start: tf.Tensor1D, limits: tf.Tensor2D): tf.Tensor2D {
    const { lanes } = this.layout;
    const oneWorkgroup: Partial<Launch> = { shape: [2, lanes], quads: lanes / 4, workgroup: lanes / 4 };
    return this.run('KakariDescend', { gram, scores, start, limits }, 1, oneWorkgroup);
  }

  private run(
    name: keyof typeof SHADERS,
    inputs: Tile,
    count: number,
    overrides?: Partial<Launch>,
  ): tf.Tensor2D {
    const { lanes, columns, digits, bits, degree, parts } = this.layout;
    const launch: Launch = {
      digits,
      bits,
      degree,
      parts: rowCount(parts),
      shape: [count, lanes],
      dtype: 'float32',
      count,
      quads: columns / 4,
      workgroup: WORKGROUP,
      ...overrides,
    };
    return tf.engine().runKernel(name, inputs, launch as unknown as tf.NamedAttrMap);
  }
}

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

/** WebGPU cannot bind an empty buffer. */
function upload(values: Int32Array): tf.Tensor1D {
  return tf.tensor1d(values.length > 0 ? values : [0], 'int32');
}
