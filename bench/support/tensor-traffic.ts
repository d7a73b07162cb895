/* Counts what passes between the host and a device. */
import * as tf from '@tensorflow/tfjs-core';
import type { Problem } from '../../src/engines/problem.js';
import type { TensorFlowDevice } from '../../src/engines/tensor/backends/tensorflow.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { range } from '../../src/engines/tensor/terms.js';
import type { Binding } from '../../src/engines/tensor/tensorflow/runtime.js';

export interface Traffic {
  /** How often each operation was run. */
  readonly operations: Record<string, number>;
  bytesSent: number;
  bytesRead: number;
  readBacks: number;
}

const noTraffic = (): Traffic => ({ operations: {}, bytesSent: 0, bytesRead: 0, readBacks: 0 });

export function countOperations({ operations }: Traffic): number {
  return Object.values(operations).reduce((sum, count) => sum + count, 0);
}

/** A binding to use in place of this one, and a function that gives its traffic during `work`. */
export function watchBinding(real: Binding): { binding: Binding; watch: typeof watchTfjs } {
  let traffic = noTraffic();
  const counting: Partial<Binding> = {
    executeOp(name, ...rest) {
      traffic.operations[name] = (traffic.operations[name] ?? 0) + 1;
      return real.executeOp(name, ...rest);
    },
    createTensor(shape, dtype, values) {
      traffic.bytesSent += values.byteLength;
      return real.createTensor(shape, dtype, values);
    },
    tensorDataSync(id) {
      const values = real.tensorDataSync(id);
      traffic.readBacks++;
      traffic.bytesRead += values.byteLength;
      return values;
    },
  };
  return {
    binding: Object.setPrototypeOf(counting, real),
    async watch(work) {
      traffic = noTraffic();
      await work();
      return structuredClone(traffic);
    },
  };
}

export async function watchTfjs(work: () => Promise<unknown>): Promise<Traffic> {
  const traffic = noTraffic();
  const engine = tf.engine();
  const { runKernel, makeTensor, read, readSync } = engine;
  const countRead = <Values>(values: Values): Values => {
    traffic.readBacks++;
    traffic.bytesRead += (values as Float32Array).byteLength;
    return values;
  };
  engine.runKernel = (name, ...rest) => {
    traffic.operations[name] = (traffic.operations[name] ?? 0) + 1;
    return runKernel.call(engine, name, ...rest) as never;
  };
  engine.makeTensor = (values, ...rest) => {
    traffic.bytesSent += (values as Float32Array).byteLength;
    return makeTensor.call(engine, values, ...rest);
  };
  engine.read = async (id) => countRead(await read.call(engine, id));
  engine.readSync = (id) => countRead(readSync.call(engine, id));
  try {
    await work();
  } finally {
    Object.assign(engine, { runKernel, makeTensor, read, readSync });
  }
  return traffic;
}

/** One block for each number of support vectors, after all that adds to its work: new support vectors, and α set by the host. */
export async function busiestBlocks(
  device: TensorFlowDevice,
  problem: Problem,
  supportCounts: number[],
): Promise<(Traffic & { examples: number })[]> {
  const { binding, watch } = watchBinding(device.binding);
  const session = await tensorEngine({ ...device, binding } as TensorFlowDevice).open(problem);
  const block = range(session.blockSize);
  const blocks = [];
  try {
    session.load(problem.bounds);
    for (const count of supportCounts) {
      await session.score(block.subarray(0, 1), range(count - 1));
      const traffic = await watch(() => {
        session.assign(range(1), [0]);
        return session.step(block, range(count));
      });
      blocks.push({ ...traffic, examples: block.length });
    }
  } finally {
    await session.close();
  }
  return blocks;
}
