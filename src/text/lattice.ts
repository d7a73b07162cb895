/**
 * The cheapest path through the words that a text could hold (Kudo, Yamamoto and Matsumoto 2004).
 *
 * A node is `NODE` int32s in one array. Node 0 opens the sentence. The nodes that end at a character
 * form a list, which starts in `lastEndingAt`.
 */
import { IntList } from '../base/int-list.js';
import { CHARACTER_CLASSES, MUST_CUT, MUST_JOIN, type Characters } from './characters.js';
import { ENTRY_BYTES, type Dictionary, type Entries } from './dictionary/dictionary.js';
import type { UserWords } from './dictionary/user-dictionary.js';
import { SILENT, SYMBOL } from './kana.js';

/** Added to the entry of a user's word, to tell it from the dictionary's. */
export const USER_WORD = 1 << 29;

/** Whether a user's word may stand over some characters. */
export type Admits = (entry: number, start: number, end: number) => boolean;

/** A barred word is a compound particle, and so starts with one of these. */
export const COMPOUND_STARTS = 'にとを';
const [NI, TO, WO] = [...COMPOUND_STARTS].map((kana) => kana.charCodeAt(0));

const TOTAL_COST = 0;
const RIGHT_ID = 1;
const SIBLING = 2;
const PREVIOUS = 3;
const ENTRY = 4;
const END = 5;
const NODE = 6;
const NONE = -1;
const LAST_TURN = 2 ** 30;

/** Added to a word that is spelt casually, as すごーい is, so that one spelt just so wins. */
const CASUAL_COST = 1500;
/** Added to an unknown word that starts at a dependent kana, which leaves it for when nothing else fits. */
const DEPENDENT_START_COST = 20_000;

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
  private admits?: Admits;
  /** Counts the gatherings. An item of the next two tables holds only in the turn that it starts with. */
  private turn = 0;
  /** The turn, and where in `gathered` the node with that id is. */
  private readonly byRightId: Int32Array;
  /** The turn, and the cost and the node that `cheapestBefore` found. */
  private readonly byLeftId: Int32Array;
  /** The state of the trie after each first character, or 0 until it is met. */
  private readonly firstStates = new Int32Array(0x10000);

  constructor(
    private readonly dictionary: Dictionary,
    private readonly userWords?: UserWords,
  ) {
    this.byRightId = new Int32Array(2 * dictionary.leftIds);
    this.byLeftId = new Int32Array(3 * dictionary.leftIds);
    this.unknown = unknownEntries(dictionary.unknownWords);
  }

  /** The words from last to first, each as its end and its entry. An unknown word's entry is complemented. */
  search(characters: Characters, barred?: ReadonlySet<number>, admits?: Admits): number[] {
    this.admits = admits;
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
      const code = characters.codes[start];
      this.addKnownWords(characters, start, code === NI || code === TO || code === WO ? barred : undefined);
      if (characters.isCasual) this.addCasualWords(characters, start, barred);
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

  /** The entries of the dictionary that are spelt with just these characters. */
  entriesOf({ codes, length }: Characters): number[] {
    const { base, homographs, homographsAt } = this.dictionary;
    const state = codes.subarray(0, length).reduce((parent, code) => this.follow(parent, code), 0);
    const leaf = this.child(state, 0);
    if (leaf === NONE) return [];
    const at = homographsAt[-base[leaf] - 1];
    return [...homographs.subarray(at + 1, at + 1 + homographs[at])];
  }

  private readonly addUserWord = (entry: number, start: number, end: number): void => {
    if (this.admits?.(entry, start, end) !== false)
      this.add(this.userWords!, entry, USER_WORD + entry, end, 0);
  };

  private addKnownWords(
    { codes, boundaries }: Characters,
    start: number,
    barred?: ReadonlySet<number>,
  ): void {
    let state = (this.firstStates[codes[start]] ||= this.follow(0, codes[start]));
    for (let end = start + 1; state !== NONE; state = this.follow(state, codes[end++])) {
      if (boundaries[end] !== MUST_JOIN) this.addWordsAt(state, end, 0, end > start + 1 ? barred : undefined);
      if (boundaries[end] === MUST_CUT) return;
    }
  }

  /** Reads どーも as どうも, and すごーい as すごい. A word takes in the marks that draw out its end. */
  private addCasualWords(characters: Characters, start: number, barred?: ReadonlySet<number>): void {
    const { codes, respelt, roles, boundaries } = characters;
    for (const drops of [false, true]) {
      let differs = false;
      for (let at = start, state = 0; state !== NONE; at++) {
        const isSilent = (roles[at] & SILENT) !== 0;
        if (isSilent && at === start) return;
        const isDropped = isSilent && (drops || (roles[at - 1] & SILENT) !== 0);
        if (!isDropped) state = this.follow(state, respelt[at]);
        differs ||= isDropped || respelt[at] !== codes[at];
        const canEnd = boundaries[at + 1] !== MUST_JOIN && !(isDropped && roles[at] & SYMBOL);
        if (differs && canEnd) this.addWordsAt(state, at + 1, CASUAL_COST, barred);
        if (boundaries[at + 1] === MUST_CUT) break;
      }
    }
  }

  /** The words that a state of the trie spells. */
  private addWordsAt(state: number, end: number, surcharge: number, barred?: ReadonlySet<number>): void {
    const leaf = this.child(state, 0);
    if (leaf === NONE) return;
    const { base, homographs, homographsAt, words } = this.dictionary;
    const at = homographsAt[-base[leaf] - 1];
    for (let index = at + 1; index <= at + homographs[at]; index++) {
      if (!barred?.has(homographs[index]))
        this.add(words, homographs[index], homographs[index], end, surcharge);
    }
  }

  private addUnknownWords({ classes, runEnds, boundaries, roles }: Characters, start: number): void {
    const { groups, length, surcharge } = CHARACTER_CLASSES[classes[start]];
    const { unknownWords } = this.dictionary;
    const runEnd = runEnds[start];
    const longest = Math.min(runEnd, start + length);
    const startCost = roles[start] !== 0 && !(roles[start] & SYMBOL) ? DEPENDENT_START_COST : 0;
    for (const entry of this.unknown[classes[start]]) {
      const previous = this.cheapestBefore(unknownWords.leftId(entry));
      const cost = this.cost + unknownWords.cost(entry) + startCost;
      const rightId = unknownWords.rightId(entry);
      const first = groups ? runEnd : longest;
      for (let cut = first; cut > start; cut = Math.min(cut - 1, longest)) {
        let end = cut;
        // Some word must go on from here, so the longest grows to where it may end.
        if (cut === first) while (boundaries[end] === MUST_JOIN) end++;
        else if (boundaries[end] === MUST_JOIN) continue;
        const excess = surcharge ? Math.max(cut - start - surcharge.freeLength, 0) * surcharge.cost : 0;
        this.link(previous, cost + excess, rightId, ~entry, end);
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

  /**
   * Lays the nodes that end here side by side, since every word that starts here reads them all. Of those with one
   * right id, only the cheapest can be chosen.
   */
  private gather(position: number): void {
    const { gathered, byRightId } = this;
    const { leftIds } = this.dictionary;
    const nodes = this.nodes.items;
    if (++this.turn === LAST_TURN) {
      for (const table of [this.byLeftId, byRightId]) table.fill(0);
      this.turn = 1;
    }
    gathered.length = 0;
    for (let node = this.lastEndingAt[position]; node !== NONE; node = nodes[node + SIBLING]) {
      const rightId = nodes[node + RIGHT_ID];
      let at = byRightId[2 * rightId + 1];
      if (byRightId[2 * rightId] !== this.turn) {
        byRightId[2 * rightId] = this.turn;
        byRightId[2 * rightId + 1] = at = gathered.length;
        gathered.reserve(3);
        gathered.length += 3;
      } else if (gathered.items[at] < nodes[node + TOTAL_COST]) continue;
      gathered.items[at] = nodes[node + TOTAL_COST];
      gathered.items[at + 1] = rightId * leftIds;
      gathered.items[at + 2] = node;
    }
  }

  /** Of the gathered nodes. It chooses without a branch, which would often be mispredicted. */
  private cheapestBefore(leftId: number): number {
    const { byLeftId } = this;
    if (byLeftId[3 * leftId] === this.turn) {
      this.cost = byLeftId[3 * leftId + 1];
      return byLeftId[3 * leftId + 2];
    }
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
    byLeftId[3 * leftId] = this.turn;
    byLeftId[3 * leftId + 1] = this.cost = least;
    return (byLeftId[3 * leftId + 2] = best);
  }

  private add(
    entries: Pick<Entries, 'leftId' | 'rightId' | 'cost'>,
    entry: number,
    name: number,
    end: number,
    surcharge: number,
  ): void {
    const previous = this.cheapestBefore(entries.leftId(entry));
    this.link(previous, this.cost + entries.cost(entry) + surcharge, entries.rightId(entry), name, end);
  }

  private link(previous: number, totalCost: number, rightId: number, name: number, end: number): void {
    this.nodes.reserve(NODE);
    const { items: nodes, length: node } = this.nodes;
    nodes[node + PREVIOUS] = previous;
    nodes[node + TOTAL_COST] = totalCost;
    nodes[node + RIGHT_ID] = rightId;
    nodes[node + SIBLING] = this.lastEndingAt[end];
    nodes[node + ENTRY] = name;
    nodes[node + END] = end;
    this.lastEndingAt[end] = node;
    this.nodes.length += NODE;
  }
}
