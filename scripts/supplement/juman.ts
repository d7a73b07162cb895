/** The words of the JUMAN dictionary's source, each in its dictionary form. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toKatakana } from '../../src/text/kana.js';

export interface JumanWord {
  /** A kind of word in ipadic.ts. */
  readonly kind: string;
  readonly reading: string;
  /** Whether it is from the basic vocabulary, and not a name or a word that a program gathered. */
  readonly isBasic: boolean;
  /** Whether this is the word's usual spelling. */
  readonly isUsual: boolean;
}

const NOUNS: Record<string, string> = {
  普通名詞: '名詞',
  サ変名詞: 'サ変',
  時相名詞: '時',
  固有名詞: '固有名詞',
  地名: '地名',
  組織名: '組織',
};

function kindOf([, , , , pos, subpos, type, form, , , notes = '']: readonly string[]): string | undefined {
  if (subpos === '人名') return /日本:(姓|名)/.exec(notes)?.[1] ?? '人名';
  if (pos === '名詞') return NOUNS[subpos];
  if (pos === '副詞') return pos;
  if (/^ナノ?形容詞$/.test(type)) return form === '語幹' ? '形容動詞' : undefined;
  if (form !== '基本形') return undefined;
  return type === '母音動詞' ? '一段' : /^(?:子音動詞|イ形容詞)([^ナ]行|アウオ段|イ段)$/.exec(type)?.[1];
}

/** A spelling that several words share goes to the likeliest. Words with no known reading are left out. */
export function readJuman(folder: string): Map<string, JumanWord> {
  const words = new Map<string, JumanWord>();
  for (const file of ['ContentW', 'Noun.koyuu', 'Auto', 'Wikipedia']) {
    for (const line of readFileSync(join(folder, `${file}.csv`), 'utf8').split('\n')) {
      const cells = line.split(',');
      const [surface, kind] = [cells[0], kindOf(cells)];
      if (!kind || !/^[\p{sc=Han}ぁ-ゖァ-ヶー]{2,}$/u.test(surface)) continue;
      const reading = toKatakana(cells[9]);
      // IPADIC reads a potential form, such as 書ける, well enough as a word or as a stem and an ending.
      if (!/^[ァ-ヶー]+$/.test(reading) || cells[10]?.includes('可能動詞')) continue;
      const isUsual = new RegExp(`代表表記:${surface}だ?/`).test(cells[10]);
      const known = words.get(surface);
      if (!known || (isUsual && !known.isUsual && file === 'ContentW'))
        words.set(surface, { kind, reading, isBasic: file === 'ContentW', isUsual });
    }
  }
  return words;
}
