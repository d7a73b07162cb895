/** IPADIC's words, as patterns for the rows of new ones. */
import {
  dictionaryOf,
  ENTRY_BYTES,
  indexByKey,
  type Dictionary,
  type PackedParts,
} from '../../src/text/dictionary/dictionary.js';
import { withSupplement } from '../../src/text/dictionary/supplement.js';
import { Tokenizer } from '../../src/text/tokenizer.js';

export interface Row {
  readonly surface: string;
  readonly leftId: number;
  readonly rightId: number;
  readonly cost: number;
  /** The part of speech in four levels, the conjugation type and the form, joined by commas. */
  readonly tags: string;
  readonly lemma: string;
  readonly reading: string;
}

export function csvOf(rows: readonly Row[]): string {
  const line = ({ surface, leftId, rightId, cost, tags, lemma, reading }: Row): string =>
    `${[surface, leftId, rightId, cost, tags, lemma, reading, reading].join()}\n`;
  return rows.map(line).join('');
}

/** For each kind of word, a word of IPADIC that behaves like it, and part of that word's tags. */
const PATTERNS: Record<string, string> = {
  名詞: '机 名詞,一般',
  サ変: '散歩 サ変接続',
  形容動詞: '豪華 形容動詞語幹',
  時: '今朝 副詞可能',
  固有名詞: '平成 固有名詞,一般',
  人名: '聖徳太子 人名,一般',
  姓: '佐藤 人名,姓',
  名: '花子 人名,名',
  地名: '横浜 地域,一般',
  組織: 'ソニー 組織',
  助数詞: '冊 助数詞',
  副詞: 'ぐんぐん 副詞,',
  感動詞: 'こんばんは 感動詞',
  接続詞: 'けれども 接続詞',
  一段: '並べる 一段',
  カ行: '磨く 五段',
  ガ行: '泳ぐ 五段',
  サ行: '壊す 五段',
  タ行: '勝つ 五段',
  バ行: '遊ぶ 五段',
  マ行: '盗む 五段',
  ラ行: '削る 五段',
  ワ行: '洗う 五段',
  アウオ段: '丸い アウオ段',
  イ段: '寂しい イ段',
};

function open(parts: PackedParts): Dictionary {
  return dictionaryOf({ ...parts, tid_index: indexByKey(parts.tid_map) }, (at) => parts.tid_pos.subarray(at));
}

export const tokenizerOf = (parts: PackedParts): Tokenizer => new Tokenizer(open(parts));

export class Ipadic {
  readonly bySurface = new Map<string, Row[]>();
  private readonly byLemma = new Map<string, Row[]>();

  constructor(private readonly parts: PackedParts) {
    const { words } = open(parts);
    for (let entry = 0; words.leftId(entry) > 0; entry += ENTRY_BYTES) {
      const [surface, ...fields] = words.fields(entry);
      const ids = { leftId: words.leftId(entry), rightId: words.rightId(entry), cost: words.cost(entry) };
      const row = { surface, ...ids, tags: fields.slice(0, 6).join(), lemma: fields[6], reading: fields[7] };
      this.bySurface.set(surface, [...(this.bySurface.get(surface) ?? []), row]);
      if (fields[4] !== '*') this.byLemma.set(row.lemma, [...(this.byLemma.get(row.lemma) ?? []), row]);
    }
  }

  tokenizer(rows: readonly Row[] = []): Tokenizer {
    return tokenizerOf(withSupplement(this.parts, csvOf(rows)));
  }

  /** The entry that `like` names: a kind of word, or a word and part of its tags. */
  pattern(like: string): Row {
    const [surface, tags = ''] = (PATTERNS[like] ?? like).split(' ');
    const row = this.bySurface.get(surface)?.find((each) => each.tags.includes(tags.replaceAll('-', ',')));
    if (!row) throw new Error(`IPADIC has no word like "${like}"`);
    return row;
  }

  /** A row for each form of a new word, which is given in its dictionary form. */
  forms(word: string, reading: string, like: string, cost: number): Row[] {
    const pattern = this.pattern(like);
    if (!pattern.tags.endsWith('基本形')) return [{ ...pattern, surface: word, lemma: word, reading, cost }];
    const type = pattern.tags.replace(/基本形$/, '');
    const [stem, spoken] = [pattern.surface.length - 1, pattern.reading.length - 1];
    return this.byLemma
      .get(pattern.lemma)!
      .filter((form) => form.tags.startsWith(type) && form.reading.startsWith(pattern.reading.slice(0, -1)))
      .filter(({ tags }) => !/文語|ゴザイ|未然ヌ|特殊２|形容詞.*(体言接続|命令)/.test(tags))
      .map((form) => ({
        ...form,
        surface: word.slice(0, -1) + form.surface.slice(stem),
        lemma: word,
        reading: reading.slice(0, -1) + form.reading.slice(spoken),
        // A bare stem is often a noun too, which should win.
        cost: cost + (form.surface.length === stem ? 1500 : 0),
      }));
  }
}
