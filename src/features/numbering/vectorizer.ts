/* Turns features into rows of ids. */
import { IntList } from '../../base/int-list.js';
import { PairIndex } from '../../base/pair-index.js';
import { RowBuilder, type Summer } from '../../sparse/rows.js';
import type { Dictionary } from './dictionary.js';
import { FeatureIndex } from './feature-index.js';
import type { Lexicon } from '../words/lexicon.js';

/** The first symbols are the commonest. Their features are found by a table, with no hashing. */
const TABLE_SYMBOLS = 2048;
const TABLE_TEMPLATES = 240;
/** A template's cells lie together, since most have few symbols. This is no power of two, or they would crowd a few sets of the cache. */
const TEMPLATE_CELLS = TABLE_SYMBOLS + 48;

/** In a run of symbols, stands for no feature. */
export const ABSENT = -1;

/** A feature's place in the table, or -1. */
function cellOf(template: number, symbol: number): number {
  const line = (symbol + 1) | 0;
  return line >>> 0 <= TABLE_SYMBOLS && template < TABLE_TEMPLATES
    ? (Math.imul(template, TEMPLATE_CELLS) + line) | 0
    : -1;
}

/** Writes feature vectors. A feature is a template and a symbol: `dependent.head.pos` and `動詞`. */
export class Vectorizer {
  readonly templateNames: string[];
  /** Without a dictionary: the features met so far, by template and symbol. */
  readonly index = new PairIndex();
  private readonly known?: FeatureIndex;
  /** For `ABSENT` and each symbol, and each template: the feature's id + 2, 1 if there is none, 0 until it is looked up. */
  private readonly table = new Int32Array(TEMPLATE_CELLS * TABLE_TEMPLATES);
  /** For each feature, the last row that had it. */
  private readonly lastRow: IntList;
  private row = 1;
  private summer?: Summer;
  /** For each of the summer's sums, the sentence that it is of. */
  private summed = new Float64Array(0);
  private sentence = 1;
  private partStart = 0;

  /** With a dictionary, unknown features are dropped; without, they are numbered as they come. */
  constructor(
    readonly lexicon: Lexicon,
    dictionary?: Dictionary,
    readonly rows = new RowBuilder(),
  ) {
    this.templateNames = [...(dictionary?.templateNames ?? [])];
    this.known = dictionary && new FeatureIndex(dictionary, lexicon.symbolsOf(dictionary));
    this.lastRow = new IntList(dictionary?.templates.length);
  }

  template(name: string): number {
    const known = this.templateNames.indexOf(name);
    return known < 0 ? this.templateNames.push(name) - 1 : known;
  }

  /** The templates `prefix.name`, by name. */
  templates<Name extends string>(prefix: string, names: readonly Name[]): Record<Name, number> {
    const entries = names.map((name) => [name, this.template(`${prefix}.${name}`)]);
    return Object.fromEntries(entries) as Record<Name, number>;
  }

  /** The same, in order, for `addRun`. */
  run(prefix: string, names: readonly string[]): Int32Array {
    return Int32Array.from(names, (name) => this.template(`${prefix}.${name}`));
  }

  /** Adds each template with its symbol. Faster than `add`, but a row must have each template once. */
  addRun(templates: Int32Array, symbols: readonly number[]): void {
    const { table } = this;
    const { features } = this.rows;
    features.reserve(templates.length);
    const { items } = features;
    let { length } = features;
    for (let at = 0; at < templates.length; at++) {
      const symbol = symbols[at];
      const template = templates[at];
      const cell = cellOf(template, symbol);
      const held = cell < 0 ? 0 : table[cell];
      const id = held > 0 ? held - 2 : this.lookUp(template, symbol, cell);
      // Without a branch, which would often be mispredicted.
      items[length] = id;
      length += 1 + (id >> 31);
    }
    features.length = length;
  }

  /** Adds a feature to the current row, unless it is there already. */
  add(template: number, symbol: number): void {
    const cell = cellOf(template, symbol);
    const held = cell < 0 ? 0 : this.table[cell];
    const id = held > 0 ? held - 2 : this.lookUp(template, symbol, cell);
    if (id < 0 || this.lastRow.items[id] === this.row) return;
    this.lastRow.items[id] = this.row;
    this.rows.features.push(id);
  }

  addEach(template: number, symbols: readonly number[]): void {
    for (let at = 0; at < symbols.length; at++) this.add(template, symbols[at]);
  }

  /** Adds a feature that has no value, if `present`. */
  flag(template: number, present: boolean): void {
    if (present) this.add(template, 1);
  }

  /** From now on rows are written for this summer, and each must be dropped before the next. */
  sumWith(summer: Summer): void {
    this.summer = summer;
    this.summed = new Float64Array(summer.sums);
    this.rows.features.items = summer.row;
  }

  /**
   * A part is features that many of a sentence's rows have, and `key` is a small number that names it.
   * Adds the part if its sum is kept. If not, add its features, then call `endPart`.
   */
  recallPart(key: number): boolean {
    const { features } = this.rows;
    this.partStart = features.length;
    if (key >= this.summed.length || this.summed[key] !== this.sentence) return false;
    features.push(this.summer!.firstSum + key);
    return true;
  }

  endPart(key: number): void {
    if (key >= this.summed.length) return;
    const { features } = this.rows;
    const summer = this.summer!;
    summer.sum(this.partStart, features.length, key);
    this.summed[key] = this.sentence;
    features.length = this.partStart;
    features.push(summer.firstSum + key);
  }

  /** `addRun`, for a run that is a part. */
  addPart(key: number, templates: Int32Array, symbols: readonly number[]): void {
    if (this.recallPart(key)) return;
    this.addRun(templates, symbols);
    this.endPart(key);
  }

  /** The next rows are of another sentence. */
  forgetParts(): void {
    this.sentence++;
  }

  endRow(): void {
    this.rows.endRow();
    this.row = (this.row + 1) | 0 || 1;
  }

  /** Forgets the current row, which began at `start`. */
  dropRow(start: number): void {
    this.rows.features.length = start;
    this.row = (this.row + 1) | 0 || 1;
  }

  private lookUp(template: number, symbol: number, cell: number): number {
    const id =
      symbol < 0 ? -1 : this.known ? this.known.find(template, symbol) : this.index.add(template, symbol);
    if (!this.known && id === this.lastRow.length) this.lastRow.push(0);
    if (cell >= 0) this.table[cell] = id + 2;
    return id;
  }
}
