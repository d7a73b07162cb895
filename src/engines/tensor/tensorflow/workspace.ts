/*
 * A problem on TensorFlow; terms.ts has the method. Parts, support vectors and coefficients stay on the
 * device. A block sends its own features and its new support vectors, and reads back three numbers for
 * each example.
 *
 * Dot products are summed in float64s that hold several lanes each. Every sum includes 2⁵² once, which
 * puts the lanes in the number's lowest bytes, so that `Bitcast` parts them with no arithmetic.
 */
import { RowBuilder, rowCount, type Rows } from '../../../sparse/rows.js';
import type { Problem } from '../../problem.js';
import { descend } from '../descent.js';
import type { Limits, Update, Workspace } from '../device.js';
import { listEntries, listTerms, range } from '../terms.js';
import { tensorFlowAlgebra } from './algebra.js';
import { tileSizeFor, type Plan } from './plan.js';
import { TYPES, type Runtime, type Tensor } from './runtime.js';
import { TablePlanner } from './table.js';

const { float32, float64, int32, int64, uint8, uint16 } = TYPES;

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
/** Some support vectors. `members` has their examples. */
type Tile = Sparse & { members: Tensor };
type Resident = Sparse & Record<'rowOf' | 'axis0', Tensor>;
/** A block on the device. Its `lanes` fill the table's columns, so the last few may be padding. */
type Query = Record<'table' | 'rowOf', Tensor> & { lanes: number };

export class TensorFlowWorkspace implements Workspace {
  readonly blockSize: number;
  private readonly planner: TablePlanner;
  /** Each example has one more term than usual, for the table's constant row. */
  private readonly terms: Rows;
  private largestTile: number;

  private resident?: Resident;
  /** A column. */
  private coefficients?: Tensor;
  /** The examples whose coefficients the host has changed since. */
  private readonly stale = new Set<number>();
  private tileSize = 0;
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
    this.largestTile = plan.largestTile;
    this.planner = new TablePlanner(examples, plan);
    this.terms = withTerm(listTerms(examples), rowCount(examples.parts) + examples.dimension);
  }

  async score(block: Int32Array, support: Int32Array): Promise<Float32Array> {
    const { runtime } = this;
    return runtime.scope(() =>
      runtime.read(this.sumTiles(this.prepare(block, support))).subarray(0, block.length),
    );
  }

  async step(block: Int32Array, support: Int32Array, limits: Limits): Promise<Update> {
    const { runtime, hostCoefficients } = this;
    return runtime.scope(() => {
      const query = this.prepare(block, support);
      // A padding lane is the empty example, held at 0.
      const padded = new Int32Array(query.lanes).fill(hostCoefficients.length - 1);
      padded.set(block);
      const column = (values: Float32Array): Tensor => {
        const all = new Float32Array(query.lanes);
        all.set(values);
        return runtime.floats(all, [query.lanes, 1]);
      };
      const algebra = tensorFlowAlgebra(runtime);
      const scores = this.sumTiles(query);
      const start = {
        coefficients: column(this.hostValues(block)),
        residuals: algebra.sub(column(limits.targets), scores),
      };
      const gram = this.gram(padded, query);
      const end = descend(algebra, gram, start, column(limits.lowest), column(limits.highest));
      this.setCoefficients(padded, end.coefficients);
      const read = (tensor: Tensor): Float32Array => runtime.read(tensor).subarray(0, block.length);
      return { scores: read(scores), coefficients: read(end.coefficients), residuals: read(end.residuals) };
    });
  }

  refresh(examples: Int32Array): void {
    for (const example of examples) this.stale.add(example);
  }

  dropSupport(): void {
    if (this.coefficients) this.runtime.free(this.coefficients);
    this.coefficients = undefined;
    this.stale.clear();
    this.dropTiles();
  }

  dropAll(): void {
    this.dropSupport();
    this.runtime.free(...Object.values(this.resident ?? {}));
    this.resident = undefined;
  }

  halveTiles(): boolean {
    this.largestTile = Math.floor((this.tileSize || this.largestTile) / 2);
    this.tileSize = 0;
    return this.largestTile > 0;
  }

  private dropTiles(): void {
    for (const tile of this.tiles.splice(0)) this.runtime.free(...Object.values(tile));
    this.tiled = 0;
  }

  /** Sends whatever the device lacks, then the block. */
  private prepare(block: Int32Array, support: Int32Array): Query {
    const { runtime, hostCoefficients, stale } = this;
    const tileSize = Math.min(tileSizeFor(this.plan, support.length), this.largestTile);
    if (tileSize !== this.tileSize) this.dropTiles();
    this.tileSize = tileSize;
    this.resident ??= this.keep(this.sendResident());
    this.coefficients ??= runtime.keep(runtime.floats(hostCoefficients, [hostCoefficients.length, 1]));
    if (stale.size > 0) {
      const examples = Int32Array.from(stale);
      this.setCoefficients(examples, runtime.floats(this.hostValues(examples), [examples.length, 1]));
      stale.clear();
    }
    while (this.tiled < support.length) {
      const members = support.subarray(this.tiled, this.tiled + this.tileSize - (this.tiled % this.tileSize));
      this.append(members, this.tiled % this.tileSize);
      this.tiled += members.length;
    }
    return this.sendBlock(block);
  }

  private hostValues(examples: Int32Array): Float32Array {
    return Float32Array.from(examples, (example) => this.hostCoefficients[example]);
  }

  private setCoefficients(examples: Int32Array, values: Tensor): void {
    const before = this.coefficients!;
    this.coefficients = this.runtime.keep(this.replace(before, examples, values));
    this.runtime.free(before);
  }

  private sendResident(): Resident {
    const { runtime } = this;
    const { parts, dimension } = this.problem.examples;
    const partCount = rowCount(parts);
    const rowOf = new Int32Array(partCount + dimension + 1);
    rowOf.set(range(partCount));
    rowOf[partCount + dimension] = partCount;
    return {
      ...this.sendRows(parts, range(partCount)),
      rowOf: runtime.indices(rowOf),
      axis0: runtime.host(0),
    };
  }

  /** Adds support vectors to the last tile, which has `held` of them; or, with 0, starts a tile. */
  private append(members: Int32Array, held: number): void {
    const { runtime } = this;
    const tile = {
      ...this.sendRows(this.terms, members, held),
      members: runtime.indices(members),
    };
    if (held > 0) {
      const last = this.tiles.at(-1)!;
      for (const name of ['entries', 'segments', 'members'] as const)
        tile[name] = this.concat(last[name], tile[name]);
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
    const recipe = this.planner.recipe(block);
    const { columns, cells, rareTerms } = recipe;
    const inputs = [
      runtime.indices(cells, [cells.length, 1]),
      this.cast(runtime.floats(recipe.values), float64),
      runtime.indices(Int32Array.of(recipe.indicatorRows * columns)),
    ];
    const flat = runtime.run('ScatterNd', inputs, { T: float64, Tindices: int64 });
    const indicators = runtime.reshape(flat, [-1, columns]);
    const table = this.sumRows(indicators, {
      entries: this.concat(resident.entries, runtime.indices(recipe.entries)),
      segments: this.concat(resident.segments, runtime.indices(recipe.segments)),
      count: runtime.host(recipe.tableRows),
    });
    runtime.free(...inputs, flat, indicators);
    const rowOf =
      rareTerms.length > 0
        ? this.replace(resident.rowOf, rareTerms, runtime.indices(recipe.rareRows))
        : resident.rowOf;
    return { table, rowOf, lanes: columns * this.plan.digits };
  }

  /** A column of the lanes' scores. */
  private sumTiles(query: Query): Tensor {
    const { runtime } = this;
    const { digits, slots } = this.plan;
    if (this.tiles.length === 0) return runtime.floats(new Float32Array(query.lanes), [query.lanes, 1]);
    // It is quicker to raise and sum the exponents' slots too than to leave them out.
    const shares = this.tiles.map((tile) => {
      const values = this.raise(this.dotProducts(tile, query));
      const weights = this.gather(this.coefficients!, tile.members);
      const share = runtime.run('MatMul', [values, weights], { T: float32, transpose_a: true });
      runtime.free(values);
      return share;
    });
    const sums = runtime.run('AddN', shares, { N: shares.length, T: float32 });
    const places = range(query.lanes).map((lane) => Math.floor(lane / digits) * slots + (lane % digits));
    return this.signed(this.gather(sums, runtime.indices(places)));
  }

  private gram(block: Int32Array, query: Query): Tensor {
    const { runtime } = this;
    const all = this.dotProducts(this.sendRows(this.terms, block), query);
    const inputs = [all, runtime.host([0, 0, 0]), runtime.host([-1, -1, this.plan.digits])];
    const lanes = runtime.run('Slice', inputs, { T: float32, Index: int32 });
    runtime.free(all);
    return this.signed(this.raise(lanes));
  }

  /** Each plus 1, by example, column and slot. Large tensors are freed as soon as they have been used. */
  private dotProducts(examples: Sparse, { table, rowOf }: Query): Tensor {
    const { runtime } = this;
    const entries = this.gather(rowOf, examples.entries);
    const sums = this.sumRows(table, { ...examples, entries });
    let products = runtime.run('Bitcast', [sums], { T: float64, type: this.plan.type });
    runtime.free(entries, sums);
    // On the processor, bytes become floats twice as quickly by way of uint16.
    for (const type of products.dtype === uint8 ? [uint16, float32] : [float32]) {
      const narrower = products;
      products = this.cast(narrower, type);
      runtime.free(narrower);
    }
    return products;
  }

  /** Kernel values, with a row for each example, negated at degree 3. Frees `products`. */
  private raise(products: Tensor): Tensor {
    const { runtime } = this;
    let values = runtime.reshape(products, [products.shape[0], -1]);
    runtime.free(products);
    for (const [operation, arity] of POWERS[this.problem.degree]) {
      const base = values;
      values = runtime.run(operation, Array(arity).fill(base), { T: float32 });
      runtime.free(base);
    }
    return values;
  }

  /** Gives what `raise` made, or sums of it, the true sign. */
  private signed(values: Tensor): Tensor {
    if (this.problem.degree !== 3) return values;
    const negated = this.runtime.run('Neg', [values], { T: float32 });
    this.runtime.free(values);
    return negated;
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

  private concat(first: Tensor, second: Tensor): Tensor {
    const inputs = [first, second, this.resident!.axis0];
    return this.runtime.run('ConcatV2', inputs, { N: 2, T: first.dtype, Tidx: int32 });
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
