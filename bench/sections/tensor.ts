/* Compares the tensor engine with the SIMD engine: scoring speed, traffic per block, and a whole run. */
import { availableParallelism, cpus } from 'node:os';
import { KakariError, messageOf } from '../../src/base/errors.js';
import { note } from '../../src/cli/output.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import type { Engine } from '../../src/engines/engine.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { measureSpeed } from '../../src/engines/speed.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { openDevice } from '../../src/engines/tensor/backends.js';
import type { TensorFlowDevice } from '../../src/engines/tensor/backends/tensorflow.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { PreloadError } from '../../src/engines/tensor/tensorflow/binding.js';
import type { Problem } from '../../src/engines/problem.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { trainModel } from '../../src/training/train.js';
import type { Corpus } from '../../src/treebank/corpus.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { countOperations, watchBinding, watchTfjs, type Traffic } from '../support/tensor-traffic.js';

interface Contender {
  readonly name: string;
  readonly engine: Engine;
  /** The same engine, with its traffic counted. */
  readonly watched?: { engine: Engine; watch: typeof watchTfjs };
}

type Row = Record<string, string | number | undefined>;

/** Every engine scores the same number of support vectors: many where there is a GPU to fill. */
const SUPPORT_VECTORS = { gpu: 65_536, processor: 8192 };
const LARGEST_BLOCK = 2048;
const ROUNDS = 3;
const TOLERANCE = 0.002;

async function findContenders(options: SectionFlags): Promise<{ contenders: Contender[]; anyGpu: boolean }> {
  const simd = await chooseEngine({ engine: 'simd', threads: options.threads });
  const contenders: Contender[] = [{ name: 'simd', engine: simd.engine }];
  let anyGpu = false;
  for (const backend of options.backend ?? (['cuda', 'webgpu'] as const)) {
    try {
      const { engine, gpu } = await chooseEngine({ backend });
      anyGpu ||= gpu;
      const device = await openDevice(backend);
      let watched = { engine, watch: watchTfjs };
      if ('binding' in device) {
        const { binding, watch } = watchBinding((device as TensorFlowDevice).binding);
        watched = { engine: tensorEngine({ ...device, binding } as TensorFlowDevice), watch };
      }
      contenders.push({ name: backend, engine, watched });
    } catch (error) {
      if (error instanceof PreloadError) throw error;
      note(`Left out ${backend}: ${messageOf(error)}`);
    }
  }
  return { contenders, anyGpu };
}

/** The engines take turns, so that a change in the machine's load falls on all of them. */
async function compareSpeed(
  contenders: Contender[],
  problem: Problem,
  supportVectors: number,
): Promise<Row[]> {
  const speeds = contenders.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, { engine }] of contenders.entries()) {
      speeds[at] = Math.max(speeds[at], await measureSpeed(engine, problem, { supportVectors }));
    }
  }
  return contenders.map(({ name, engine }, at) => ({
    engine: name,
    'runs on': engine.description,
    'million kernel values/s': rounded(speeds[at] / 1e6),
    '× simd': rounded(speeds[at] / speeds[0]),
  }));
}

/** One block in mid-epoch: the support vectors are on the device, and the block before has added to them. */
async function countTraffic(
  { name, watched }: Contender,
  problem: Problem,
  supportVectors: number,
): Promise<Row> {
  const { engine, watch } = watched!;
  const session = await engine.open(problem);
  const { blockSize } = session;
  const everyone = new Int32Array(problem.signs.length).map((_, example) => example);
  const step = (end: number): Promise<unknown> =>
    session.step(everyone.subarray(end, end + blockSize), everyone.subarray(0, end));
  let traffic: Traffic;
  try {
    session.load(problem.bounds.map((bound, example) => (example < supportVectors - blockSize ? bound : 0)));
    await step(supportVectors - blockSize);
    traffic = await watch(() => step(supportVectors));
  } finally {
    await session.close();
  }
  return {
    engine: name,
    examples: blockSize,
    operations: countOperations(traffic),
    'bytes sent': traffic.bytesSent,
    'bytes read': traffic.bytesRead,
    'read-backs': traffic.readBacks,
  };
}

async function compareRuns(
  contenders: Contender[],
  corpus: Corpus,
  dev: Corpus,
  options: SectionFlags,
): Promise<Row[]> {
  const { size, tolerance = TOLERANCE, threads } = options;
  const settings = resolveSettings({ size, tolerance, maxEpochs: 200, chunker: false, linkTypes: false });
  const headsOf = (sentences: Corpus['sentences']): number[] =>
    sentences.flatMap(({ bunsetsu }) => bunsetsu.slice(0, -1).map(({ head }) => head));
  const percentSame = (a: number[], b: number[]): number =>
    Number(((100 * a.filter((head, at) => head === b[at]).length) / a.length).toFixed(3));

  const rows: Row[] = [];
  let simd: { seconds: number; objective: number; heads: number[] } | undefined;
  for (const { name, engine } of contenders) {
    note(`Training on ${engine.description}`);
    const start = performance.now();
    const model = await trainModel(corpus, settings, { engine, threads });
    const seconds = (performance.now() - start) / 1000;
    const { examples, epochs, supportVectors, objective = NaN } = model.classifiers.links.report;
    const parser = new SentenceParser(model, { threads });
    const heads = headsOf(parser.parseSentences(dev.sentences));
    parser.close();
    simd ??= { seconds, objective, heads };
    rows.push({
      engine: name,
      examples,
      epochs,
      'support vectors': supportVectors,
      seconds: rounded(seconds),
      '× simd': rounded(simd.seconds / seconds),
      objective: Number(objective.toPrecision(7)),
      '% from simd': rounded(100 * Math.abs(objective / simd.objective - 1)),
      'dev heads': heads.length,
      '% as simd': percentSame(heads, simd.heads),
      '% right': percentSame(heads, headsOf(dev.sentences)),
    });
  }
  return rows;
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

function table(title: string, rows: Row[]): Table {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return { title, rows: [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))] };
}

export async function tensor(bench: Bench, options: SectionFlags): Promise<Table[]> {
  const { contenders, anyGpu } = await findContenders(options);
  if (contenders.length === 1) throw new KakariError('no backend works here', 'Try --backend wasm');
  const [corpus, dev] = [await bench.corpus(bench.train), await bench.corpus(bench.dev)];
  const supportVectors = SUPPORT_VECTORS[anyGpu ? 'gpu' : 'processor'];
  const problem = syntheticProblem({ examples: supportVectors + 2 * LARGEST_BLOCK });

  note(`Timing the engines on ${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
  const scoring = await compareSpeed(contenders, problem, supportVectors);
  const perBlock: Row[] = [];
  for (const contender of contenders.slice(1))
    perBlock.push(await countTraffic(contender, problem, supportVectors));
  const training = await compareRuns(contenders, corpus, dev, options);
  return [
    table(`Scoring against ${supportVectors} support vectors`, scoring),
    table('Per block', perBlock),
    table(`Training to a tolerance of ${options.tolerance ?? TOLERANCE}`, training),
  ];
}
