/** A user's words, from MeCab's CSV or from rows of `surface,part of speech,reading`. */
import { splitCsv } from '../base/csv.js';
import { excerpt, KakariError } from '../base/errors.js';
import { PairIndex } from '../base/pair-index.js';
import { Characters, MUST_CUT, MUST_JOIN } from './characters.js';
import type { Dictionary } from './dictionary.js';
import { normalize } from './normalize.js';
import { TagTable } from './tag-table.js';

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
  /** IPADIC's nine. */
  readonly fields: readonly string[];
  /** The word before it that ends at the same node of the trie, or -1. */
  readonly homograph: number;
}

const LAYOUTS = "Write surface,part of speech,reading, or MeCab's surface,left id,right id,cost,features";
const HEADER = /^(surface|word|表層形?|単語|見出し語?|表記)$/i;
const INTEGER = /^(-?\d+|\*|)$/;
const LONGEST_WORD = 255;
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
  private readonly tags: TagTable;

  constructor(
    private readonly dictionary: Dictionary,
    sources: readonly UserDictionary[],
  ) {
    this.tags = new TagTable(dictionary);
    for (const source of sources) this.read(source);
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
  match(characters: Characters, start: number, found: (entry: number, end: number) => void): void {
    const { codes, boundaries, length } = characters;
    for (let end = start + 1, node = ROOT; (node = this.trie.find(node, codes[end - 1])) >= 0; end++) {
      let entry = boundaries[end] === MUST_JOIN ? -1 : (this.lastWordAt.get(node) ?? -1);
      for (; entry >= 0; entry = this.words[entry].homograph) {
        // Characters beyond the dictionary's, such as 𠮷, share one code.
        if (this.words[entry].spelling === characters.spelling(start, end)) found(entry, end);
      }
      if (end === length || (boundaries[end] === MUST_CUT && (node = this.trie.find(node, SPACE)) < 0))
        return;
    }
  }

  private read({ text, name: file }: UserDictionary): void {
    const before = this.words.length;
    text.split(/\r{0,2}\n|\r/).forEach((row, index) => {
      const place = { file: file ?? 'the user dictionary', line: index + 1 };
      const delimiter = row.includes('\t') ? '\t' : row.includes(',') ? ',' : ';';
      const cells = splitCsv(row.replace(/^\ufeff/, ''), delimiter).map((cell) => cell.trim());
      while (cells.at(-1) === '') cells.pop();
      if (cells.length === 0 || /^sep=.$/.test(row)) return;
      const fault = this.add(cells);
      // A hashtag is a word, so a comment is a row with # that is no word.
      const isComment = /^#(\s|$)/.test(cells[0]) || (cells[0].startsWith('#') && cells.length === 1);
      const isHeader = this.words.length === before && HEADER.test(cells[0]);
      if (fault && !isComment && !isHeader) throw new KakariError(...fault, place);
    });
    if (this.words.length === before)
      throw new KakariError('the user dictionary has no words', LAYOUTS, { file });
  }

  /** Gives the cause and remedy if the row is no word. */
  private add(cells: readonly string[]): [cause: string, remedy: string] | undefined {
    const surface = normalize(cells[0], { keepLayout: true }).text.trim();
    const isFull = cells.length > 4 && INTEGER.test(cells[1]) && INTEGER.test(cells[2]);
    if (surface === '') return ['the row has no surface', LAYOUTS];
    if (surface.length > LONGEST_WORD) {
      return [`the word is past the limit of ${LONGEST_WORD} characters`, 'Shorten it'];
    }
    // A short row may go on with remarks.
    if (!isFull && (cells.length < 2 || (cells.length > 3 && !this.tags.named(cells[1], surface)))) {
      return [`the row ${excerpt(cells.join(','))} fits neither layout`, LAYOUTS];
    }
    const cell = (index: number): string => cells[index] || '*';
    const given = isFull ? [4, 5, 6, 7, 8, 9].map(cell) : undefined;
    const tag = given ? this.tags.withFields(given) : this.tags.named(cells[1], surface);
    if (!tag) {
      const pos = excerpt(given?.join(',') ?? cells[1]);
      return [
        `${pos} is not a part of speech of IPADIC`,
        'Give one such as 名詞, 固有名詞 or 名詞-固有名詞-人名-姓',
      ];
    }
    const [left, right, cost] = [1, 2, 3].map((index) =>
      isFull && cell(index) !== '*' ? Number(cells[index]) : undefined,
    );
    if (cost !== undefined && !(Number.isInteger(cost) && Math.abs(cost + 0.5) < 2 ** 15)) {
      return [
        `the cost is ${excerpt(cells[3])}`,
        'Give a whole number from -32768 to 32767, or leave it empty',
      ];
    }
    const id = [left, right].find((each = 0) => each < -1 || each >= this.dictionary.leftIds);
    if (id !== undefined) return [`${id} is not a context id of IPADIC`, 'Leave both ids empty'];
    const reading = cell(isFull ? 11 : 2);
    if (!isFull && /[一-鿿]/.test(reading)) return [`the reading ${excerpt(reading)} has kanji`, LAYOUTS];
    const lemma = isFull && cell(10) !== '*' ? cell(10) : surface;
    this.insert(surface, {
      // Id 0 belongs to the ends of a sentence. Like -1, people write it to mean none.
      leftId: left && left > 0 ? left : tag.leftId,
      rightId: right && right > 0 ? right : tag.rightId,
      cost: cost ?? defaultCost(surface.length),
      fields: [...(given ?? tag.fields), lemma, reading, (isFull && cells[12]) || reading],
    });
    return undefined;
  }

  private insert(
    surface: string,
    { leftId, rightId, cost, fields }: Omit<UserWord, 'spelling' | 'homograph'>,
  ): void {
    const { characters, trie } = this;
    characters.read(surface);
    let node = ROOT;
    for (let index = 0; index < characters.length; index++) {
      if (index > 0 && characters.boundaries[index] === MUST_CUT) node = trie.add(node, SPACE);
      node = trie.add(node, characters.codes[index]);
    }
    const spelling = characters.spelling(0, characters.length);
    const homograph = this.lastWordAt.get(node) ?? -1;
    this.lastWordAt.set(node, this.words.push({ spelling, leftId, rightId, cost, fields, homograph }) - 1);
    this.holdStops ||= /[。．！？]/.test(spelling);
  }
}
