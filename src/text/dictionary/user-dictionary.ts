/** A user's words, and how they compete with the dictionary's. */
import { PairIndex } from '../../base/pair-index.js';
import { Characters, MUST_CUT, MUST_JOIN } from '../characters.js';
import type { Dictionary } from './dictionary.js';
import { RowReader, type UserRow } from './user-rows.js';

/** As plain data, which a corpus and a model can carry. */
export interface UserDictionary {
  /** The file's content. */
  readonly text: string;
  /** For error messages. */
  readonly name?: string;
}

interface UserWord {
  readonly spelling: string;
  readonly leftId: number;
  readonly rightId: number;
  readonly cost: number;
  /** Whether it may cut a longer known word. */
  readonly insists: boolean;
  /** The morphemes that it is written as, if it is several. */
  readonly parts?: readonly { readonly entry: number; readonly length: number }[];
  /** IPADIC's nine. */
  readonly fields: readonly string[];
  /** The word before it that ends at the same node of the trie, or -1. */
  readonly homograph: number;
}

const PARTICLES = 'がをにはのともへで';
const ROOT = -1;
const SPACE = 0x20;

/** Low enough to beat the pieces that the word would be cut into, but not a longer word around it. */
function defaultCost(length: number): number {
  return Math.max(6000 - 2500 * length, -30_000);
}

/** The words as a trie over the dictionary's spelling of their characters. An entry is a word's index. */
export class UserWords {
  /** Whether a word holds a mark that could end a sentence, as モーニング娘。 does. */
  holdStops = false;
  private readonly words: UserWord[] = [];
  private readonly trie = new PairIndex();
  private readonly lastWordAt = new Map<number, number>();
  private readonly characters = new Characters();

  constructor(dictionary: Dictionary, sources: readonly UserDictionary[]) {
    const reader = new RowReader(dictionary);
    for (const { text, name } of sources) for (const row of reader.read(text, name)) this.insert(row);
  }

  leftId(entry: number): number {
    return this.words[entry].leftId;
  }

  rightId(entry: number): number {
    return this.words[entry].rightId;
  }

  cost(entry: number): number {
    return this.words[entry].cost;
  }

  fields(entry: number): readonly string[] {
    return this.words[entry].fields;
  }

  /** Reports each word that starts at a character. */
  match(
    characters: Characters,
    start: number,
    found: (entry: number, start: number, end: number) => void,
  ): void {
    const { codes, boundaries, length } = characters;
    for (let end = start + 1, node = ROOT; (node = this.trie.find(node, codes[end - 1])) >= 0; end++) {
      let entry = boundaries[end] === MUST_JOIN ? -1 : (this.lastWordAt.get(node) ?? -1);
      for (; entry >= 0; entry = this.words[entry].homograph) {
        // Characters beyond the dictionary's, such as 𠮷, share one code.
        if (this.words[entry].spelling === characters.spelling(start, end)) found(entry, start, end);
      }
      if (end === length || (boundaries[end] === MUST_CUT && (node = this.trie.find(node, SPACE)) < 0))
        return;
    }
  }

  /**
   * Refuses a word that is only a piece of a known word on `plain`, the path without the user's words. One that
   * leaves just a particle, as はるか does in はるかに, is left to the costs, and so is one with a negative cost.
   */
  sparing(
    plain: readonly number[],
    { codes, length }: Characters,
  ): (entry: number, start: number, end: number) => boolean {
    const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    for (let step = 0; step < plain.length; step += 2) {
      const [end, entry, start = 0] = plain.slice(step, step + 3);
      if (entry < 0) continue;
      starts.fill(start, start, end);
      ends.fill(end, start, end);
    }
    return (entry, start, end) => {
      if (this.words[entry].insists || end > ends[start]) return true;
      if (start > starts[start]) return false;
      return (
        end === ends[start] ||
        (end + 1 === ends[start] && PARTICLES.includes(String.fromCharCode(codes[end])))
      );
    };
  }

  /** The path with each word that the user divided replaced by its parts. `first` is the entry of word 0. */
  divide(path: readonly number[], first: number): number[] {
    const divided: number[] = [];
    for (let step = 0; step < path.length; step += 2) {
      const parts = path[step + 1] >= first ? this.words[path[step + 1] - first].parts : undefined;
      if (!parts) divided.push(path[step], path[step + 1]);
      for (let end = path[step], at = (parts?.length ?? 0) - 1; at >= 0; end -= parts![at--].length)
        divided.push(end, first + parts![at].entry);
    }
    return divided;
  }

  private insert({ surface, leftId, rightId, cost, fields, parts }: UserRow): void {
    const { characters, trie, words } = this;
    const word = { leftId, rightId, cost: cost ?? defaultCost(surface.length), insists: (cost ?? 0) < 0 };
    const own = parts?.map((part) => {
      characters.read(part.surface);
      const entry = words.push({ ...word, spelling: '', fields: part.fields, homograph: -1 }) - 1;
      return { entry, length: characters.length };
    });
    characters.read(surface);
    let node = ROOT;
    for (let index = 0; index < characters.length; index++) {
      if (index > 0 && characters.boundaries[index] === MUST_CUT) node = trie.add(node, SPACE);
      node = trie.add(node, characters.codes[index]);
    }
    const spelling = characters.spelling(0, characters.length);
    const homograph = this.lastWordAt.get(node) ?? -1;
    // A voicing mark that was set apart as a part of its own is no character.
    const fits = own?.reduce((sum, { length }) => sum + length, 0) === characters.length;
    const { insists } = word;
    const added = {
      spelling,
      leftId,
      rightId,
      cost: word.cost,
      insists,
      fields,
      homograph,
      parts: fits ? own : undefined,
    };
    this.lastWordAt.set(node, words.push(added) - 1);
    this.holdStops ||= /[。．！？]/.test(spelling);
  }
}
