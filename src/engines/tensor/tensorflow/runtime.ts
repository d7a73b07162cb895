/*
 * TensorFlow's operations, through the native binding of tfjs-node-gpu. The package's JavaScript is
 * left out: it has no float64 or int64 tensors, and the binding leaves int32 ones in host memory.
 */

/** The part of the binding that is used. */
export interface Binding {
  readonly TF_Version: string;
  readonly TF_ATTR_BOOL: number;
  readonly TF_ATTR_INT: number;
  readonly TF_ATTR_TYPE: number;
  isUsingGpuDevice(): boolean;
  getNumOfTensors(): number;
  /** An int64 is given as two int32s, the low one first. */
  createTensor(shape: readonly number[], dtype: number, values: Float32Array | Int32Array): number;
  deleteTensor(id: number): void;
  tensorDataSync(id: number): Float32Array;
  executeOp(
    name: string,
    attributes: readonly { name: string; type: number; value: number | boolean }[],
    inputs: readonly number[],
    outputs: number,
  ): Tensor[];
}

/** The values of TensorFlow's `TF_DataType`. */
export const TYPES = {
  float32: 1,
  float64: 2,
  int32: 3,
  uint8: 4,
  int64: 9,
  bool: 10,
  uint16: 17,
  uint32: 22,
} as const;

export interface Tensor {
  readonly id: number;
  readonly shape: readonly number[];
  readonly dtype: number;
}

/**
 * TensorFlow copies an array that is not aligned for its vector instructions. An aligned one it would
 * share, and perhaps release on another thread, where the binding's call into Node is not safe.
 */
const MISALIGNMENT = 4;

/** Makes tensors, and frees them: at the end of `scope`, or when told to if they are kept. */
export class Runtime {
  private readonly temporary = new Set<Tensor>();

  constructor(private readonly binding: Binding) {}

  /** On the device. */
  floats(values: Float32Array, shape = [values.length]): Tensor {
    const copy = new Float32Array(new ArrayBuffer(MISALIGNMENT + 4 * values.length), MISALIGNMENT);
    copy.set(values);
    return this.create(shape, TYPES.float32, copy);
  }

  /** On the device, as int64. None may be negative. */
  indices(values: Int32Array, shape = [values.length]): Tensor {
    const halves = new Int32Array(new ArrayBuffer(MISALIGNMENT + 8 * values.length), MISALIGNMENT);
    for (let at = 0; at < values.length; at++) halves[2 * at] = values[at];
    return this.create(shape, TYPES.int64, halves);
  }

  /** In host memory, where kernels want an axis, a count or a shape. */
  host(value: number | number[]): Tensor {
    const values = Int32Array.of(0, ...[value].flat()).subarray(1);
    return this.create(Array.isArray(value) ? [value.length] : [], TYPES.int32, values);
  }

  /** A number among the `given` attributes is a type, but for `N`, the length of a list. */
  run(operation: string, inputs: Tensor[], given: Record<string, number | boolean>): Tensor {
    const { binding } = this;
    const { TF_ATTR_BOOL, TF_ATTR_INT, TF_ATTR_TYPE } = binding;
    const attributes = Object.entries(given).map(([name, value]) => ({
      name,
      type: typeof value === 'boolean' ? TF_ATTR_BOOL : name === 'N' ? TF_ATTR_INT : TF_ATTR_TYPE,
      value,
    }));
    const ids = inputs.map(({ id }) => id);
    const [result] = binding.executeOp(operation, attributes, ids, 1);
    this.temporary.add(result);
    return result;
  }

  reshape(tensor: Tensor, shape: number[]): Tensor {
    return this.run('Reshape', [tensor, this.host(shape)], { T: tensor.dtype });
  }

  /** Waits for the device. */
  read({ id }: Tensor): Float32Array {
    return this.binding.tensorDataSync(id);
  }

  keep(tensor: Tensor): Tensor {
    this.temporary.delete(tensor);
    return tensor;
  }

  free(...tensors: Tensor[]): void {
    for (const tensor of tensors) {
      this.temporary.delete(tensor);
      this.binding.deleteTensor(tensor.id);
    }
  }

  /** Scopes do not nest. */
  scope<T>(work: () => T): T {
    try {
      return work();
    } finally {
      this.free(...this.temporary);
    }
  }

  private create(shape: number[], dtype: number, values: Float32Array | Int32Array): Tensor {
    const tensor = { id: this.binding.createTensor(shape, dtype, values), shape, dtype };
    this.temporary.add(tensor);
    return tensor;
  }
}
