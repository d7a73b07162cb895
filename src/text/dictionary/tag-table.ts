/** IPADIC's tags with their context ids, for words that a user gives without them. */
import { ENTRY_BYTES, type Dictionary } from './dictionary.js';

export interface Tag {
  readonly leftId: number;
  readonly rightId: number;
  /** Four levels of the part of speech, the conjugation type and the conjugation form. */
  readonly fields: readonly string[];
  /** One word that has it. */
  readonly example: string;
}

/** What JUMAN, UniDic and other tokenizers' user dictionaries call IPADIC's parts of speech. */
const ALIASES: Record<string, string> = {
  カスタム名詞: '固有名詞-一般',
  カスタム人名: '人名-一般',
  固有名詞: '固有名詞-一般',
  人名: '人名-一般',
  地名: '地域',
  組織名: '組織',
  サ変名詞: 'サ変接続',
  サ変可能: 'サ変接続',
  形容動詞: '形容動詞語幹',
  形状詞: '形容動詞語幹',
  接頭辞: '接頭詞',
  接尾辞: '接尾',
};

/** Those of UniDic's tags that the aliases do not reach. */
const UNIDIC_TAGS: Record<string, string> = {
  '名詞-普通名詞-形状詞可能': '形容動詞語幹',
  '名詞-普通名詞-サ変形状詞可能': 'サ変接続',
  '名詞-数詞': '名詞-数',
  '接尾辞-名詞的': '名詞-接尾-一般',
  '接尾辞-名詞的-助数詞': '助数詞',
  '形状詞-一般': '形容動詞語幹',
  '感動詞-フィラー': 'フィラー',
  補助記号: '記号-一般',
};

const UNIDIC_FORMS: readonly [unidic: RegExp, ipadic: string][] = [
  [/連用形-[促撥]音便|連用形-イ音便/, '連用タ接続'],
  [/形容詞,連用形/, '連用テ接続'],
  [/形容詞,語幹/, 'ガル接続'],
  [/連用形/, '連用形'],
  [/未然形/, '未然形'],
  [/仮定形/, '仮定形'],
  [/命令形/, '命令'],
];

function hasInOrder(fields: readonly string[], levels: readonly string[]): boolean {
  let found = 0;
  for (let index = 0; index < 4; index++) if (fields[index] === levels[found]) found++;
  return found === levels.length;
}

export class TagTable {
  /** The tag of the most words first. Common words have ids of their own, which so come last. */
  private readonly tags: Tag[];
  private readonly found = new Map<string, Tag[]>();

  constructor({ words, pager }: Dictionary) {
    pager?.fetchAll();
    const byId = new Map<number, { entry: number; count: number }>();
    for (let entry = 0; words.leftId(entry) > 0; entry += ENTRY_BYTES) {
      const seen = byId.get(words.leftId(entry));
      if (seen) seen.count++;
      else byId.set(words.leftId(entry), { entry, count: 1 });
    }
    this.tags = [...byId]
      .sort(([, a], [, b]) => b.count - a.count)
      .map(([leftId, { entry }]) => {
        const [example, ...fields] = words.fields(entry);
        return { leftId, rightId: words.rightId(entry), fields: fields.slice(0, 6), example };
      });
  }

  /** By MeCab's first six fields, of which `*` matches anything. */
  withFields(given: readonly string[]): Tag | undefined {
    const matches = ({ fields }: Tag): boolean =>
      given.every((field, at) => field === '*' || field === fields[at]);
    const [tag] = given[0] === '*' ? [] : this.select(`,${given.join()}`, matches);
    return (
      tag ??
      this.named(
        given
          .slice(0, 4)
          .filter((level) => level !== '*')
          .join('-'),
        '',
      )
    );
  }

  /** By some of its levels, as `人名` or `名詞-固有名詞`. A word that conjugates is in its dictionary form. */
  named(name: string, surface: string): Tag | undefined {
    const given = name.split(/[-,・/ ]+/).filter((level) => level !== '*' && level !== '');
    const levels = given.flatMap((level, at) => {
      if (level === '普通名詞') return at === 0 ? '名詞' : [];
      const alias = Object.hasOwn(ALIASES, level) ? ALIASES[level] : level;
      return alias.split('-').slice(0, at === given.length - 1 ? 2 : 1);
    });
    if (levels.length === 0) return undefined;
    if (levels.join() === '名詞') levels.push('一般');
    const key = `-${levels.join('-')}-`;
    const isPlain = ({ fields }: Tag): boolean => fields[5] === '*' || fields[5] === '基本形';
    let tags = this.select(key, (tag) => isPlain(tag) && `-${tag.fields.join('-')}`.includes(key));
    if (tags.length === 0)
      tags = this.select(`~${key}`, (tag) => isPlain(tag) && hasInOrder(tag.fields, levels));
    if (tags[0]?.fields[5] !== '基本形') return tags[0];
    return tags.find(({ example }) => example.at(-1) === surface.at(-1)) ?? tags[0];
  }

  /** By UniDic's first six fields. */
  ofUnidic(given: readonly string[], surface: string): Tag | undefined {
    const [pos, second, third, fourth, type, form] = given;
    if (pos === '動詞' || pos === '形容詞') {
      const wanted = UNIDIC_FORMS.find(([pattern]) => pattern.test(`${pos},${form}`))?.[1] ?? '基本形';
      const row =
        pos === '形容詞'
          ? '形容詞'
          : type
              .replace(/^[上下](一段).*/, '$1')
              .replace('-', '・')
              .replace('ワア', 'ワ')
              .replace('行変格', '変');
      const matches = ({ fields }: Tag): boolean =>
        fields[1] === '自立' && fields[4].startsWith(row) && fields[5].startsWith(wanted);
      return this.select(`${row},${wanted}`, matches)[0] ?? this.named(pos, surface);
    }
    const levels = [pos, second, third, fourth].filter((level) => level !== '*');
    for (; levels.length > 0; levels.pop()) {
      const name = levels.join('-');
      const tag = this.named(Object.hasOwn(UNIDIC_TAGS, name) ? UNIDIC_TAGS[name] : name, surface);
      if (tag) return tag;
    }
    return undefined;
  }

  private select(key: string, matches: (tag: Tag) => boolean): Tag[] {
    if (!this.found.has(key)) this.found.set(key, this.tags.filter(matches));
    return this.found.get(key)!;
  }
}
