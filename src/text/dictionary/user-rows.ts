/** The rows of a user dictionary, in the layouts of the tokenizers that people come from. */
import { splitCsv } from '../../base/csv.js';
import { excerpt, KakariError } from '../../base/errors.js';
import { composeKana } from '../../sentence/morpheme-pool.js';
import { PARTS_OF_SPEECH, tagSetOfPos } from '../../sentence/tag-sets.js';
import { toKatakana } from '../kana.js';
import { normalize } from '../normalize.js';
import { entriesOf, type Dictionary } from './dictionary.js';
import { TagTable, type Tag } from './tag-table.js';

export interface UserRow {
  readonly surface: string;
  readonly leftId: number;
  readonly rightId: number;
  /** Only if the user gave one on IPADIC's scale. */
  readonly cost?: number;
  /** IPADIC's nine. */
  readonly fields: readonly string[];
  readonly parts?: readonly UserRow[];
}

const LAYOUTS =
  "Write a word alone, or surface,part of speech,reading, or a row of MeCab's, kuromoji's or Sudachi's";
const HEADER = /^(surface|word|表層形?|単語|見出し語?|表記)$/i;
const INTEGER = /^(-?\d+|\*|)$/;
const KANA = /^[ぁ-ゖァ-ヶー]+$/;
const KATAKANA = /^[ァ-ヶー]+$/;
const LONGEST_WORD = 255;
/** What a word with no part of speech is taken for. */
const NAME = '固有名詞';

/** Why a row is no word, before its line is known. */
class Refusal extends Error {
  constructor(
    cause: string,
    readonly remedy = LAYOUTS,
  ) {
    super(cause);
  }
}

const unspaced = (text: string): string => text.replace(/\s/g, '');
const surfaceOf = (cell: string): string => normalize(cell, { keepLayout: true }).text.trim();

function rowOf(surface: string, { leftId, rightId, fields }: Tag, reading = '*', lemma = '*'): UserRow {
  if (/[一-鿿]/.test(reading)) throw new Refusal(`the reading ${excerpt(reading)} has kanji`);
  return { surface, leftId, rightId, fields: [...fields, lemma === '*' ? surface : lemma, reading, reading] };
}

/** Sudachi's have 18 columns, and the word again in the fifth, where MeCab's have the part of speech. */
const isSudachi = (cells: readonly string[]): boolean =>
  cells.length > 11 &&
  PARTS_OF_SPEECH.has(cells[5]) &&
  (!PARTS_OF_SPEECH.has(cells[4]) || cells[4] === cells[0]);

export class RowReader {
  private readonly tags: TagTable;

  constructor(private readonly dictionary: Dictionary) {
    this.tags = new TagTable(dictionary);
  }

  /** A bad row is refused, with its line. */
  read(text: string, file?: string): UserRow[] {
    const rows = text.split(/\r{0,2}\n|\r/).flatMap((line, index) => {
      const delimiter = line.includes('\t') ? '\t' : line.includes(',') ? ',' : ';';
      const cells = splitCsv(composeKana(line.replace(/^\ufeff/, '')), delimiter).map((cell) => cell.trim());
      while (cells.at(-1) === '') cells.pop();
      if (cells.length === 0 || /^\ufeff?sep=.$/.test(line)) return [];
      // A hashtag is a word, so a comment is a row with # that is no word.
      if (/^#(\s|$)/.test(cells[0]) || (cells[0].startsWith('#') && cells.length === 1)) return [];
      try {
        return this.rowsOf(cells);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (HEADER.test(cells[0]) || cells[0] === `#${unspaced(cells[1] ?? '')}`) return [];
        throw new KakariError(error.message, error.remedy, {
          file: file ?? 'the user dictionary',
          line: index + 1,
        });
      }
    });
    if (rows.length === 0) throw new KakariError('the user dictionary has no words', LAYOUTS, { file });
    return rows;
  }

  private rowsOf(cells: readonly string[]): UserRow[] {
    const surface = surfaceOf(cells[0]);
    if (surface === '') throw new Refusal('the row has no surface');
    if (surface.length > LONGEST_WORD)
      throw new Refusal(`the word is past the limit of ${LONGEST_WORD} characters`, 'Shorten it');
    if (cells.length === 1) return [this.bare(surface)];
    if (cells.length > 4 && INTEGER.test(cells[1]) && INTEGER.test(cells[2])) {
      const filled = Array.from({ length: Math.max(cells.length, 13) }, (_, at) => cells[at] || '*');
      return isSudachi(cells) ? this.sudachi(filled) : [this.mecab(surface, filled)];
    }
    const tag = this.tags.named(cells[1], surface);
    // A short row may go on with remarks.
    if (tag) return [rowOf(surface, tag, cells[2] || '*')];
    if (unspaced(cells[1]) === unspaced(cells[0]) || cells.length === 4)
      return [this.kuromoji(surface, cells)];
    if (cells.length === 2 && KANA.test(cells[1]))
      return [rowOf(surface, this.tag(NAME), toKatakana(cells[1]))];
    if (cells.length > 3) throw new Refusal(`the row ${excerpt(cells.join(','))} fits no layout`);
    return [rowOf(surface, this.tag(cells[1]))];
  }

  private tag(name: string, found = this.tags.named(name, '')): Tag {
    if (found) return found;
    throw new Refusal(
      `${excerpt(name)} is not a part of speech of IPADIC`,
      'Give one such as 名詞, 固有名詞 or 名詞-固有名詞-人名-姓',
    );
  }

  /** A noun that the dictionary has keeps its tags and its reading. */
  private bare(surface: string): UserRow {
    const [, second] = surface.split(/[\s，、|]+/);
    if (second?.match(/詞|[人地]名/) && this.tags.named(second, surface))
      throw new Refusal(`the row ${excerpt(surface)} has no commas between its columns`);
    const { words } = this.dictionary;
    const [entry] = entriesOf(this.dictionary, surface)
      .filter((each) => /^名詞,(?!接尾|非自立)/.test(words.fields(each).slice(1).join()))
      .sort((a, b) => words.cost(a) - words.cost(b));
    if (entry === undefined)
      return rowOf(surface, this.tag(NAME), KANA.test(surface) ? toKatakana(surface) : '*');
    return {
      surface,
      leftId: words.leftId(entry),
      rightId: words.rightId(entry),
      fields: words.fields(entry).slice(1),
    };
  }

  /** The text, its morphemes, their readings, and a part of speech, which may be any label. */
  private kuromoji(surface: string, [text, divided, spoken = '', label = '']: readonly string[]): UserRow {
    if (unspaced(divided) !== unspaced(text))
      throw new Refusal(`${excerpt(divided)} is neither a part of speech nor the parts of ${excerpt(text)}`);
    const [surfaces, readings] = [divided.split(/\s+/).map(surfaceOf), spoken.split(/\s+/)];
    if (spoken !== '' && readings.length !== surfaces.length) {
      const cause = `the word has ${surfaces.length} parts, but its reading has ${readings.length}`;
      throw new Refusal(cause, 'Give each part a reading, with spaces between them');
    }
    const tag = this.tags.named(label.replace(/\s*#.*/, ''), surface) ?? this.tag(NAME);
    const parts = surfaces.map((part, at) => rowOf(part, tag, readings[at] || '*'));
    const whole = rowOf(surface, tag, readings.join('') || '*');
    return parts.length > 1 && !surfaces.includes('') ? { ...whole, parts } : whole;
  }

  /** Its ids and costs are those of Sudachi's own dictionary, and mean nothing in IPADIC. */
  private sudachi(cells: readonly string[]): UserRow[] {
    const unescaped = cells.map((cell) =>
      cell.replace(/\\u(?:([\da-f]{4})|\{(10[\da-f]{4}|[\da-f]{1,5})\})/gi, (_, short, long) =>
        String.fromCodePoint(parseInt(short ?? long, 16)),
      ),
    );
    const [key, , , , written] = unescaped;
    const tag = this.tag(cells.slice(5, 9).join(), this.tags.ofUnidic(cells.slice(5, 11), key));
    // The first column is in lower case, for Sudachi's search, and the fifth as the word is written.
    const surfaces = new Set([key, written].filter((each) => each !== '*').map(surfaceOf));
    return [...surfaces]
      .filter(Boolean)
      .map((surface) => rowOf(surface, tag, /[一-鿿]/.test(cells[11]) ? '*' : unescaped[11], unescaped[12]));
  }

  private mecab(surface: string, cells: readonly string[]): UserRow {
    const given = cells.slice(4, 10);
    const [left, right, cost] = cells.slice(1, 4).map((cell) => (cell === '*' ? undefined : Number(cell)));
    if (cost !== undefined && !(Number.isInteger(cost) && Math.abs(cost + 0.5) < 2 ** 15)) {
      throw new Refusal(
        `the cost is ${excerpt(cells[3])}`,
        'Give a whole number from -32768 to 32767, or leave it empty',
      );
    }
    // JUMAN has the lemma and the reading in the fifth and sixth of its fields.
    if (cells[8] !== '*' && /^[ぁ-ゖー]+$/.test(cells[9]))
      throw new Refusal(
        "the row is in the JUMAN dictionary's columns",
        'Write surface,part of speech,reading',
      );
    // UniDic has the reading before the lemma, and then the word as it is written.
    const isReadingFirst =
      KATAKANA.test(cells[10]) &&
      (KATAKANA.test(cells[11])
        ? cells.length > 16 && cells[12] === cells[0]
        : cells[11] !== '*' && !(cells[10] === cells[0] && KANA.test(cells[11])));
    const [lemma, reading] = isReadingFirst ? [cells[11], cells[10]] : [cells[10], cells[11]];
    const isUnidic = tagSetOfPos(given) === 'unidic' || /^[^,]*,固有名詞,地名|-/.test(given.join());
    if (isReadingFirst || isUnidic) {
      const tag = this.tag(
        given.join(),
        isUnidic ? this.tags.ofUnidic(given, surface) : this.tags.withFields(given),
      );
      // Its reading is the lemma's, and the pronunciation that of this form. A loanword's lemma ends in its origin.
      const spoken = isReadingFirst && given[5] !== '*' && KANA.test(cells[13] ?? '') ? cells[13] : reading;
      return rowOf(
        surface,
        tag,
        spoken,
        isReadingFirst ? lemma.replace(/(?<=[ァ-ヶー])-[A-Za-z].*/, '') : lemma,
      );
    }
    const tag = this.tag(given.join(), this.tags.withFields(given));
    const id = [left, right].find((each = 0) => each < -1 || each >= this.dictionary.leftIds);
    if (id !== undefined) throw new Refusal(`${id} is not a context id of IPADIC`, 'Leave both ids empty');
    return {
      surface,
      // Id 0 belongs to the ends of a sentence. Like -1, people write it to mean none.
      leftId: left && left > 0 ? left : tag.leftId,
      rightId: right && right > 0 ? right : tag.rightId,
      cost,
      fields: [...given, lemma === '*' ? surface : lemma, reading, cells[12] === '*' ? reading : cells[12]],
    };
  }
}
