/**
 * The cheapest path through the words that a text could hold (Kudo, Yamamoto and Matsumoto 2004).
 *
 * A node is `NODE` int32s in one array. Node 0 opens the sentence. The nodes that end at a character
 * form a list, which starts in `lastEndingAt`.
 */
import { IntList } from '../base/int-list.js';
import { CHARACTER_CLASSES, MUST_CUT, MUST_JOIN, type Characters } from './characters.js';
import { ENTRY_BYTES, type Dictionary, type Entries } from './dictionary.js';
import type { UserWords } from './user-dictionary.js';

/** Added to the entry of a user's word, to tell it from the dictionary's. */
export const USER_WORD = 1 << 29;

const TOTAL_COST = 0;
const CONNECTION_ROW = 1;
const SIBLING = 2;
const PREVIOUS = 3;
const ENTRY = 4;
const END = 5;
const NODE = 6;
const NONE = -1;

/** The entries for the unknown words of each character class. */
function unknownEntries(unknownWords: Entries): number[][] {
  const entries = CHARACTER_CLASSES.map((): number[] => []);
  for (let entry = 0; unknownWords.leftId(entry) !== 0; entry += ENTRY_BYTES) {
    const [name] = unknownWords.fields(entry);
    entries[CHARACTER_CLASSES.findIndex((each) => each.name === name)]?.push(entry);
  }
  return entries;
}

export class Lattice {
  private readonly nodes = new IntList(NODE * 1024);
  private lastEndingAt = new Int32Array(0);
  /** For each node that ends where words are being added: its cost, its row of connections, and itself. */
  private readonly gathered = new IntList();
  private readonly unknown: number[][];
  /** The cost of the path that `cheapestBefore` found. */
  private cost = 0;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly userWords?: UserWords,
  ) {
    this.unknown = unknownEntries(dictionary.unknownWords);
  }

  /** The words from last to first, each as its end and its entry. An unknown word's entry is complemented. */
  search(characters: Characters, barred?: ReadonlySet<number>): number[] {
    const { length } = characters;
    if (this.lastEndingAt.length <= length) this.lastEndingAt = new Int32Array(2 * length + 64);
    this.lastEndingAt.fill(NONE, 0, length + 1);
    this.lastEndingAt[0] = 0;
    this.nodes.items[SIBLING] = NONE;
    this.nodes.length = NODE;
    for (let start = 0; start < length; start++) {
      if (this.lastEndingAt[start] === NONE) continue;
      this.gather(start);
      const before = this.nodes.length;
      this.addKnownWords(characters, start, barred);
      if (this.nodes.length === before || CHARACTER_CLASSES[characters.classes[start]].always) {
        this.addUnknownWords(characters, start);
      }
      this.userWords?.match(characters, start, this.addUserWord);
    }
    const path: number[] = [];
    const nodes = this.nodes.items;
    this.gather(length);
    for (let node = this.cheapestBefore(0); node > 0; node = nodes[node + PREVIOUS]) {
      path.push(nodes[node + END], nodes[node + ENTRY]);
    }
    return path;
  }

  private readonly addUserWord = (entry: number, end: number): void =>
    this.add(this.userWords!, entry, USER_WORD + entry, end);

  private addKnownWords(
    { codes, boundaries }: Characters,
    start: number,
    barred?: ReadonlySet<number>,
  ): void {
    const { base, homographs, homographsAt, words } = this.dictionary;
    for (let end = start + 1, state = 0; (state = this.follow(state, codes[end - 1])) !== NONE; end++) {
      const leaf = boundaries[end] === MUST_JOIN ? NONE : this.child(state, 0);
      if (leaf !== NONE) {
        const at = homographsAt[-base[leaf] - 1];
        for (let index = at + 1; index <= at + homographs[at]; index++) {
          if (end > start + 1 && barred?.has(homographs[index])) continue;
          this.add(words, homographs[index], homographs[index], end);
        }
      }
      if (boundaries[end] === MUST_CUT) return;
    }
  }

  private addUnknownWords({ classes, runEnds }: Characters, start: number): void {
    const { groups, length } = CHARACTER_CLASSES[classes[start]];
    const { unknownWords } = this.dictionary;
    const runEnd = runEnds[start];
    for (const entry of this.unknown[classes[start]]) {
      if (groups && runEnd > start + length) this.add(unknownWords, entry, ~entry, runEnd);
      for (let end = Math.min(runEnd, start + length); end > start; end--) {
        this.add(unknownWords, entry, ~entry, end);
      }
    }
  }

  private child(state: number, byte: number): number {
    if (state === NONE) return NONE;
    const { base, check } = this.dictionary;
    const next = base[state] + byte;
    return next >= 0 && next < check.length && check[next] === state ? next : NONE;
  }

  /** Walks the trie by the UTF-8 bytes of a character. */
  private follow(state: number, code: number): number {
    if (code < 0x80) return this.child(state, code);
    if (code < 0x800) state = this.child(state, 0xc0 | (code >> 6));
    else state = this.child(this.child(state, 0xe0 | (code >> 12)), 0x80 | ((code >> 6) & 0x3f));
    return this.child(state, 0x80 | (code & 0x3f));
  }

  /** Lays the nodes that end here side by side, since every word that starts here reads them all. */
  private gather(position: number): void {
    const { gathered } = this;
    const nodes = this.nodes.items;
    gathered.length = 0;
    for (let node = this.lastEndingAt[position]; node !== NONE; node = nodes[node + SIBLING]) {
      gathered.push(nodes[node + TOTAL_COST]);
      gathered.push(nodes[node + CONNECTION_ROW]);
      gathered.push(node);
    }
  }

  /** Of the gathered nodes. It chooses without a branch, which would often be mispredicted. */
  private cheapestBefore(leftId: number): number {
    const { items: gathered, length } = this.gathered;
    const { connections } = this.dictionary;
    let best = gathered[2];
    let least = (gathered[0] + connections[gathered[1] + leftId]) | 0;
    for (let at = 3; at < length; at += 3) {
      const excess = (gathered[at] + connections[gathered[at + 1] + leftId] - least) | 0;
      const isBetter = (excess - 1) >> 31;
      least = (least + (excess & isBetter)) | 0;
      best ^= (best ^ gathered[at + 2]) & isBetter;
    }
    this.cost = least;
    return best;
  }

  private add(
    entries: Pick<Entries, 'leftId' | 'rightId' | 'cost'>,
    entry: number,
    name: number,
    end: number,
  ): void {
    this.nodes.reserve(NODE);
    const { items: nodes, length: node } = this.nodes;
    nodes[node + PREVIOUS] = this.cheapestBefore(entries.leftId(entry));
    nodes[node + TOTAL_COST] = this.cost + entries.cost(entry);
    nodes[node + CONNECTION_ROW] = entries.rightId(entry) * this.dictionary.leftIds;
    nodes[node + SIBLING] = this.lastEndingAt[end];
    nodes[node + ENTRY] = name;
    nodes[node + END] = end;
    this.lastEndingAt[end] = node;
    this.nodes.length += NODE;
  }
}
