import * as tf from '@tensorflow/tfjs-core';

export interface Traffic {
  /** How often each tfjs kernel was launched. */
  readonly operations: Record<string, number>;
  bytesSent: number;
  bytesRead: number;
  readBacks: number;
}

/** Counts what passes between the host and tfjs during `work`. */
export async function watchTraffic(work: () => Promise<unknown>): Promise<Traffic> {
  const traffic: Traffic = { operations: {}, bytesSent: 0, bytesRead: 0, readBacks: 0 };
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
