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

  private select(key: string, matches: (tag: Tag) => boolean): Tag[] {
    if (!this.found.has(key)) this.found.set(key, this.tags.filter(matches));
    return this.found.get(key)!;
  }
}
