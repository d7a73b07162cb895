/*
 * Stands in for the native addon of @tensorflow/tfjs-node-gpu, so that the package's own JavaScript can
 * run without TensorFlow. It takes TensorFlow's operations, checks their types, and computes on tfjs's
 * cpu backend. ADDON_GPU=1 makes it claim a GPU, and ADDON_LOG names a file for what it saw.
 */
/* eslint-disable @typescript-eslint/no-require-imports -- the package loads its addon with require */
const { writeFileSync } = require('node:fs');
const tf = require('@tensorflow/tfjs-core');
const { MathBackendCPU } = require('@tensorflow/tfjs-backend-cpu');

const backend = Object.assign(new MathBackendCPU(), { firstUse: false });
// Its results must stay out of sight of tf.tidy.
backend.makeOutput = (values, shape, dtype) => backend.makeTensorInfo(shape, dtype, values);
const DTYPES = { 1: 'float32', 3: 'int32', 10: 'bool' };
const tensors = new Map();
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => /^(TF|CUDA|NVIDIA)_/.test(name)),
);
let nextId = 0;

const list = (tensor) => [...backend.readSync(tensor.dataId)];
const unary = (x) => [{ x }];
const binary = (a, b) => [{ a, b }];

/** TensorFlow's inputs as the inputs, attributes and (where it differs) name of a tfjs kernel. */
const operations = (attrs) => ({
  ...Object.fromEntries(['Abs', 'Floor', 'Square'].map((name) => [name, unary])),
  ...Object.fromEntries(
    'Add Sub RealDiv Minimum Maximum Equal Less LogicalAnd LogicalOr'
      .split(' ')
      .map((name) => [name, binary]),
  ),
  Mul: (a, b) => [{ a, b }, {}, 'Multiply'],
  BatchMatMulV2: (a, b) => [{ a, b }, { transposeA: attrs.adj_x, transposeB: attrs.adj_y }, 'BatchMatMul'],
  Cast: (x) => [{ x }, { dtype: DTYPES[attrs.DstT] }],
  ConcatV2: (...all) => [all.slice(0, -1), { axis: list(all.at(-1))[0] }, 'Concat'],
  Fill: (shape, value) => [{}, { shape: list(shape), value: list(value)[0], dtype: value.dtype }],
  GatherNd: (params, indices) => [{ params, indices }],
  Reshape: (x, shape) => [{ x }, { shape: list(shape) }],
  ScatterNd: (indices, updates, shape) => [{ indices, updates }, { shape: list(shape) }],
  Slice: (x, begin, size) => [{ x }, { begin: list(begin), size: list(size) }],
  SplitV: (x, sizes, axis) => [{ x }, { numOrSizeSplits: list(sizes), axis: list(axis)[0] }],
  Sum: (x, axes) => [{ x }, { axis: list(axes), keepDims: attrs.keep_dims }],
  TensorScatterUpdate: (tensor, indices, updates) => [{ tensor, indices, updates }],
});

function hold(tensor) {
  tensors.set(nextId, tensor);
  const dtype = Number(Object.keys(DTYPES).find((code) => DTYPES[code] === tensor.dtype));
  return { id: nextId++, shape: tensor.shape, dtype };
}

module.exports = {
  TF_FLOAT: 1,
  TF_INT32: 3,
  TF_BOOL: 10,
  isUsingGpuDevice: () => process.env.ADDON_GPU === '1',
  createTensor: (shape, dtype, values) => hold(backend.makeTensorInfo(shape, DTYPES[dtype], values)).id,
  tensorDataSync: (id) => backend.readSync(tensors.get(id).dataId).slice(),
  deleteTensor(id) {
    backend.disposeData(tensors.get(id).dataId);
    tensors.delete(id);
  },
  executeOp(name, attributes, ids) {
    const translate = operations(Object.fromEntries(attributes.map(({ name, value }) => [name, value])))[
      name
    ];
    if (!translate) throw new Error(`the stand-in has no ${name}`);
    const [inputs, attrs = {}, kernel = name] = translate(...ids.map((id) => tensors.get(id)));
    // Unlike tfjs, TensorFlow casts nothing.
    if (inputs.a && inputs.a.dtype !== inputs.b.dtype) throw new Error(`${name} was given two types`);
    return [tf.getKernel(kernel, 'cpu').kernelFunc({ inputs, attrs, backend })].flat().map(hold);
  },
};

process.on('exit', () => {
  const { ADDON_LOG } = process.env;
  if (ADDON_LOG) writeFileSync(ADDON_LOG, JSON.stringify({ environment, made: nextId, left: tensors.size }));
});
