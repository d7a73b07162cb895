import { IntList } from '../base/int-list.js';
import { PairIndex } from '../base/pair-index.js';
import { RowBuilder } from '../svm/rows.js';
import type { Dictionary } from './dictionary.js';
import type { Lexicon } from './lexicon.js';

/** Writes feature vectors. A feature is a template and a symbol: `dependent.head.pos` and `動詞`. */
export class Encoder {
  readonly rows = new RowBuilder();
  readonly templateNames: string[];
  /** Feature ids, by template and symbol. */
  readonly index: PairIndex;
  private readonly learning: boolean;
  /** For each feature, the last row that had it. */
  private readonly lastRow = new IntList();
  private row = 1;

  /** With a dictionary, unknown features are dropped; without, they are numbered as they come. */
  constructor(
    readonly lexicon: Lexicon,
    dictionary?: Dictionary,
  ) {
    this.learning = dictionary === undefined;
    this.templateNames = [...(dictionary?.templateNames ?? [])];
    this.index = new PairIndex(dictionary?.templates.length);
    if (dictionary === undefined) return;
    const symbols = dictionary.valueTexts.map((text) => lexicon.symbol(text));
    const { templates, values } = dictionary;
    for (let id = 0; id < templates.length; id++) this.index.add(templates[id], symbols[values[id]]);
    this.lastRow.reserve(templates.length);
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

  /** Adds a feature to the current row, unless it is there already. */
  add(template: number, symbol: number): void {
    const id = this.learning ? this.learn(template, symbol) : this.index.find(template, symbol);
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

  endRow(): void {
    this.rows.endRow();
    this.row = (this.row + 1) | 0 || 1;
  }

  /** Forgets the current row, which began at `start`. */
  dropRow(start: number): void {
    this.rows.features.length = start;
    this.row = (this.row + 1) | 0 || 1;
  }

  private learn(template: number, symbol: number): number {
    const id = this.index.add(template, symbol);
    if (id === this.lastRow.length) this.lastRow.push(0);
    return id;
  }
}
