/*
 * A problem on TensorFlow; terms.ts has the method. Parts, support vectors and coefficients stay on the
 * device. A block sends its own features and its new support vectors, and reads back its scores and its
 * Gram matrix.
 */
import { RowBuilder, rowCount, type Rows } from '../../../sparse/rows.js';
import type { Problem } from '../../problem.js';
import { descend } from '../descent.js';
import type { Limits, Update, Workspace } from '../device.js';
import { IndicatorFinder, listEntries, listTerms, range } from '../terms.js';
import type { Plan } from './plan.js';
import { TYPES, type Runtime, type Tensor } from './runtime.js';

const { float32, int32, int64 } = TYPES;

/**
 * For each degree, the operations that raise to it and how many inputs they take. `ReciprocalGrad(y, dy)`
 * is −dy·y², so it cubes in one pass. `Pow` takes 40 times as long on the processor.
 */
const POWERS: Record<number, [operation: string, arity: number][]> = {
  1: [],
  2: [['Square', 1]],
  3: [['ReciprocalGrad', 2]],
  4: [
    ['Square', 1],
    ['Square', 1],
  ],
};

/** Sparse rows: each entry with the number of its row, and in host memory the number of rows. */
type Sparse = Record<'entries' | 'segments' | 'count', Tensor>;
/** Some support vectors. `members` is one row, of their examples. */
type Tile = Sparse & { members: Tensor };
type Resident = Sparse & Record<'rowOf' | 'axis0' | 'axis1' | 'tableShape' | 'one', Tensor>;
/** A block on the device. */
type Query = Record<'table' | 'rowOf', Tensor>;

export class TensorFlowWorkspace implements Workspace {
  readonly blockSize: number;
  private readonly finder: IndicatorFinder;
  /** Each example has one more term than usual, whose row is all ones: the kernel's + 1. */
  private readonly terms: Rows;
  private tileSize: number;

  private resident?: Resident;
  private coefficients?: Tensor;
  private tiles: Tile[] = [];
  /** How much of the support list is in the tiles. */
  private tiled = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly problem: Problem,
    private readonly hostCoefficients: Float32Array,
    private readonly plan: Plan,
  ) {
    const { examples } = problem;
    this.blockSize = plan.lanes;
    this.tileSize = plan.tileSize;
    this.finder = new IndicatorFinder(examples);
    this.terms = withTerm(listTerms(examples), rowCount(examples.parts) + examples.dimension);
  }

  async score(block: Int32Array, support: Int32Array): Promise<Float32Array> {
    return this.runtime.scope(() => this.sumTiles(block, this.prepare(block, support)));
  }

  async step(block: Int32Array, support: Int32Array, limits: Limits): Promise<Update> {
    const { runtime } = this;
    return runtime.scope(() => {
      const query = this.prepare(block, support);
      const scores = this.sumTiles(block, query);
      const gram = this.read(this.kernelValues(this.sendRows(this.terms, block), query));
      const start = Float32Array.from(block, (example) => this.hostCoefficients[example]);
      const update = descend(gram, this.blockSize, scores, start, limits);
      const before = this.coefficients!;
      this.coefficients = runtime.keep(this.replace(before, block, runtime.floats(update.coefficients)));
      runtime.free(before);
      return update;
    });
  }

  dropSupport(): void {
    if (this.coefficients) this.runtime.free(this.coefficients);
    for (const tile of this.tiles.splice(0)) this.runtime.free(...Object.values(tile));
    this.coefficients = undefined;
    this.tiled = 0;
  }

  dropAll(): void {
    this.dropSupport();
    this.runtime.free(...Object.values(this.resident ?? {}));
    this.resident = undefined;
  }

  halveTiles(): boolean {
    this.tileSize = Math.floor(this.tileSize / 2);
    return this.tileSize > 0;
  }

  /** Sends whatever the device lacks, then the block. */
  private prepare(block: Int32Array, support: Int32Array): Query {
    const { runtime } = this;
    this.resident ??= this.keep(this.sendResident());
    this.coefficients ??= runtime.keep(runtime.floats(this.hostCoefficients));
    while (this.tiled < support.length) {
      const members = support.subarray(this.tiled, this.tiled + this.tileSize - (this.tiled % this.tileSize));
      this.append(members, this.tiled % this.tileSize);
      this.tiled += members.length;
    }
    return this.sendBlock(block);
  }

  private sendResident(): Resident {
    const { runtime, plan } = this;
    const { parts, frequent, dimension } = this.problem.examples;
    const partCount = rowCount(parts);
    const rowOf = new Int32Array(partCount + dimension + 1);
    rowOf.set(range(partCount));
    // The constant term's row comes before those of the rare features.
    rowOf[partCount + dimension] = partCount + frequent;
    return {
      ...this.sendRows(parts, range(partCount)),
      rowOf: runtime.indices(rowOf),
      axis0: runtime.host(0),
      axis1: runtime.host(1),
      tableShape: runtime.host([-1, plan.lanes]),
      one: this.cast(runtime.floats(Float32Array.of(1), []), plan.type),
    };
  }

  /** Adds support vectors to the last tile, which has `held` of them; or, with 0, starts a tile. */
  private append(members: Int32Array, held: number): void {
    const { runtime } = this;
    const { axis0, axis1 } = this.resident!;
    const tile = {
      ...this.sendRows(this.terms, members, held),
      members: runtime.indices(members, [1, members.length]),
    };
    if (held > 0) {
      const last = this.tiles.at(-1)!;
      tile.entries = this.concat(last.entries, tile.entries, axis0);
      tile.segments = this.concat(last.segments, tile.segments, axis0);
      tile.members = this.concat(last.members, tile.members, axis1);
      runtime.free(...Object.values(this.tiles.pop()!));
    }
    this.tiles.push(this.keep(tile));
  }

  private sendRows(rows: Rows, chosen: Int32Array, first = 0): Sparse {
    const { runtime } = this;
    const { entries, segments } = listEntries(rows, chosen, first);
    return {
      entries: runtime.indices(entries),
      segments: runtime.indices(segments),
      count: runtime.host(first + chosen.length),
    };
  }

  private sendBlock(block: Int32Array): Query {
    const { runtime } = this;
    const resident = this.resident!;
    const { lanes, type } = this.plan;
    const { frequent, parts } = this.problem.examples;
    const { ones, rare } = this.finder.find(block);

    const cells = new Int32Array(ones.features.length + block.length);
    for (let lane = 0, cell = 0; lane < block.length; lane++) {
      cells[cell++] = frequent * lanes + lane;
      for (let at = ones.starts[lane]; at < ones.starts[lane + 1]; at++) {
        const row = ones.features[at];
        cells[cell++] = (row < frequent ? row : row + 1) * lanes + lane;
      }
    }
    const values = runtime.run('Fill', [runtime.host([cells.length]), resident.one], { T: type });
    const size = runtime.indices(Int32Array.of((frequent + 1 + rare.length) * lanes));
    const inputs = [runtime.indices(cells, [cells.length, 1]), values, size];
    const flat = runtime.run('ScatterNd', inputs, { T: type, Tindices: int64 });
    const indicators = runtime.run('Reshape', [flat, resident.tableShape], { T: type });
    const partRows = this.sumRows(indicators, resident);
    const table = this.concat(partRows, indicators, resident.axis0);
    runtime.free(flat, indicators, partRows);

    const partCount = rowCount(parts);
    const rareTerms = rare.map((feature) => partCount + feature);
    const rareRows = rare.map((_, place) => partCount + frequent + 1 + place);
    if (rare.length === 0) return { table, rowOf: resident.rowOf };
    return { table, rowOf: this.replace(resident.rowOf, rareTerms, runtime.indices(rareRows)) };
  }

  private sumTiles(block: Int32Array, query: Query): Float32Array {
    const { runtime } = this;
    if (this.tiles.length === 0) return new Float32Array(block.length);
    const shares = this.tiles.map((tile) => {
      const values = this.kernelValues(tile, query);
      const share = runtime.run('MatMul', [this.gather(this.coefficients!, tile.members), values], {
        T: float32,
      });
      runtime.free(values);
      return share;
    });
    return this.read(runtime.run('AddN', shares, { N: shares.length, T: float32 })).subarray(0, block.length);
  }

  /** A row for each of the examples, negated at degree 3. Large tensors are freed as soon as they have been used. */
  private kernelValues(examples: Sparse, { table, rowOf }: Query): Tensor {
    const { runtime } = this;
    const entries = this.gather(rowOf, examples.entries);
    const sums = this.sumRows(table, { ...examples, entries });
    let values = this.cast(sums, float32);
    runtime.free(entries, sums);
    for (const [operation, arity] of POWERS[this.problem.degree]) {
      const base = values;
      values = runtime.run(operation, Array(arity).fill(base), { T: float32 });
      runtime.free(base);
    }
    return values;
  }

  /** Reads kernel values or sums of them, with their true sign. */
  private read(tensor: Tensor): Float32Array {
    const { runtime, problem } = this;
    return runtime.read(problem.degree === 3 ? runtime.run('Neg', [tensor], { T: float32 }) : tensor);
  }

  /** The sparse-dense product. Given the number of rows, a GPU need not read the last segment back. */
  private sumRows(dense: Tensor, { entries, segments, count }: Sparse): Tensor {
    const types = { T: dense.dtype, Tidx: int64, Tsegmentids: int64, Tnumsegments: int32 };
    return this.runtime.run('SparseSegmentSumWithNumSegments', [dense, entries, segments, count], types);
  }

  private gather(vector: Tensor, places: Tensor): Tensor {
    const types = { Tparams: vector.dtype, Tindices: int64, Taxis: int32 };
    return this.runtime.run('GatherV2', [vector, places, this.resident!.axis0], types);
  }

  private replace(vector: Tensor, places: Int32Array, values: Tensor): Tensor {
    const inputs = [vector, this.runtime.indices(places, [places.length, 1]), values];
    return this.runtime.run('TensorScatterUpdate', inputs, { T: vector.dtype, Tindices: int64 });
  }

  private concat(first: Tensor, second: Tensor, axis: Tensor): Tensor {
    return this.runtime.run('ConcatV2', [first, second, axis], { N: 2, T: first.dtype, Tidx: int32 });
  }

  private cast(tensor: Tensor, type: number): Tensor {
    return this.runtime.run('Cast', [tensor], { SrcT: tensor.dtype, DstT: type });
  }

  private keep<Tensors extends Record<string, Tensor>>(tensors: Tensors): Tensors {
    for (const tensor of Object.values(tensors)) this.runtime.keep(tensor);
    return tensors;
  }
}

function withTerm(rows: Rows, term: number): Rows {
  const builder = new RowBuilder();
  builder.features.reserve(rows.features.length + rowCount(rows));
  for (let row = 0; row < rowCount(rows); row++) {
    builder.features.push(term);
    builder.copy(rows, row);
  }
  return builder.view();
}
