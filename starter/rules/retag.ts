/*
 * Gives IPADIC tags to a JUMAN treebank that has readings in place of surfaces. Kana tokenizes badly, so each
 * content word is swapped for a fixed stand-in of its class, and gets its reading back once it has been tagged.
 * No spelling is guessed: the result holds only the readings and lemmas that the annotations give.
 */
import type { Morpheme, Sentence } from '../../src/sentence/sentence.js';
import { morphemeOfTags } from '../../src/sentence/tag-sets.js';
import type { Retokenizer } from '../../src/treebank/retokenize.js';
import { toKatakana } from '../../src/text/kana.js';

/** By sub-POS, or by POS where it has none. */
const WORDS: Record<string, string> = {
  普通名詞: '学校',
  サ変名詞: '研究',
  地名: '東京',
  人名: '田中',
  組織名: '国連',
  固有名詞: '昭和',
  数詞: '八',
  時相名詞: '昨年',
  副詞的名詞: '場合',
  名詞接頭辞: '各',
  ナ形容詞接頭辞: '非',
  名詞性名詞助数辞: '円',
  名詞性名詞接尾辞: '者',
  名詞性特殊接尾辞: '者',
  副詞: '一層',
  接続詞: 'しかし',
};

/** Stems, by conjugation type. */
const STEMS: Record<string, string> = {
  母音動詞: '食べ',
  子音動詞カ行: '書',
  子音動詞カ行促音便形: '行',
  子音動詞ガ行: '泳',
  子音動詞サ行: '探',
  子音動詞タ行: '持',
  子音動詞ナ行: '死',
  子音動詞バ行: '選',
  子音動詞マ行: '頼',
  子音動詞ラ行: '作',
  子音動詞ワ行: '使',
  子音動詞ワ行文語音便形: '問',
  サ変動詞: '達',
  ザ変動詞: '論',
  イ形容詞アウオ段: '強',
  イ形容詞イ段: '美し',
  イ形容詞イ段特殊: '大き',
  ナ形容詞: '重要',
  ナノ形容詞: '重要',
};

/** Words that are written in kana, and whose tag depends on their neighbours. */
const KEPT =
  /^(ため|よう|ところ|とき|うち|ほど|まま|ほう|する|ある|いる|なる|いう|よる|つく|できる|ない|いい|よい|ほしい|みる|おく|とる|やる|くる)$/;

const stemOf = ({ lemma, conjugationType }: Morpheme): string =>
  lemma.slice(0, /^[サザ]変/.test(conjugationType) ? -2 : -1);
const formOf = ({ conjugationType, conjugationForm }: Morpheme): string =>
  `${conjugationType} ${conjugationForm}`;
const isNominal = (morpheme?: Morpheme): boolean => morpheme?.pos === '名詞' || morpheme?.pos === '接尾辞';

/** IPADIC tags 会 as a suffix after a noun, and as a noun elsewhere. */
function tagKey(morphemes: readonly Morpheme[], at: number): string {
  const { reading, pos, subpos } = morphemes[at];
  return `${reading.split('/')[0]} ${pos} ${subpos} ${isNominal(morphemes[at - 1])}`;
}

function byOffset(morphemes: readonly Morpheme[]): Map<number, number> {
  let offset = 0;
  return new Map(morphemes.map(({ surface }, at) => [(offset += surface.length) - surface.length, at]));
}

interface StandIn {
  readonly text: string;
  /** What ends both it and the real word. */
  readonly ending: string;
}

export class Retagger {
  private readonly endings = new Map<string, string>();
  private readonly tags = new Map<string, Map<string, number>>();
  private readonly made = new Map<string, Morpheme>();

  /** `written` is a JUMAN treebank with surfaces. It shows how words inflect, and how IPADIC tags each reading. */
  constructor(
    written: readonly Sentence[],
    private readonly retokenizer: Retokenizer,
  ) {
    for (const sentence of written) {
      this.learnEndings(sentence);
      this.learnTags(sentence);
    }
  }

  /** Leaves out the few sentences in which a stand-in did not come out as one token. */
  retag(sentences: readonly Sentence[]): Sentence[] {
    for (const sentence of sentences) this.learnEndings(sentence);
    return sentences.flatMap((sentence) => this.retagOne(sentence) ?? []);
  }

  private learnEndings({ morphemes }: Sentence): void {
    for (const morpheme of morphemes) {
      if (!(morpheme.conjugationType in STEMS) || this.endings.has(formOf(morpheme))) continue;
      const stem = stemOf(morpheme);
      if (stem && morpheme.surface.startsWith(stem))
        this.endings.set(formOf(morpheme), morpheme.surface.slice(stem.length));
    }
  }

  private learnTags(sentence: Sentence): void {
    const tokens = this.retokenizer.carry(sentence).morphemes;
    const tokenAt = byOffset(tokens);
    for (const [offset, at] of byOffset(sentence.morphemes)) {
      const token = tokens[tokenAt.get(offset) ?? -1];
      if (token?.surface !== sentence.morphemes[at].surface || token.conjugationForm !== '*') continue;
      const key = tagKey(sentence.morphemes, at);
      const counts = this.tags.get(key) ?? this.tags.set(key, new Map()).get(key)!;
      const tag = `${token.pos} ${token.subpos}`;
      counts.set(tag, (counts.get(tag) ?? 0) + 1);
    }
  }

  private standIn(morpheme: Morpheme): StandIn | undefined {
    const { surface, lemma, pos, subpos, conjugationType } = morpheme;
    if (KEPT.test(lemma)) return undefined;
    if (conjugationType === '*') {
      const text = WORDS[subpos === '*' ? pos : subpos];
      return text ? { text, ending: '' } : undefined;
    }
    const ending = this.endings.get(formOf(morpheme));
    const stem = lemma === '的だ' ? '的' : /^(動詞|形容詞)$/.test(pos) && STEMS[conjugationType];
    return stem && ending !== undefined && surface.endsWith(ending) ? { text: stem, ending } : undefined;
  }

  private retagOne(sentence: Sentence): Sentence | undefined {
    // A word with two readings has both: あと/のち.
    const words = sentence.morphemes.map((word) => ({
      ...word,
      surface: word.surface.replace(/(?<=.)\/.+/, ''),
    }));
    const standIns = words.map((word) => this.standIn(word));
    const swapped = words.map((word, at) =>
      standIns[at] ? { ...word, surface: standIns[at].text + standIns[at].ending } : word,
    );
    const carried = this.retokenizer.carry({ ...sentence, morphemes: swapped });
    const morphemes = [...carried.morphemes];
    const tokenAt = byOffset(morphemes);
    for (const [offset, at] of byOffset(swapped)) {
      const standIn = standIns[at];
      if (!standIn) continue;
      const place = tokenAt.get(offset) ?? -1;
      const token = morphemes[place];
      if (!token?.surface.startsWith(standIn.text) || token.surface.length > swapped[at].surface.length + 1)
        return undefined;
      morphemes[place] = this.restore(token, standIn, words[at], tagKey(words, at));
    }
    return carried.bunsetsu.length === sentence.bunsetsu.length ? { ...carried, morphemes } : undefined;
  }

  private restore(token: Morpheme, { text, ending }: StandIn, word: Morpheme, key: string): Morpheme {
    const surface =
      word.surface.slice(0, word.surface.length - ending.length) + token.surface.slice(text.length);
    const inflects = word.conjugationType !== '*';
    const lemma = inflects ? stemOf(word) + token.lemma.slice(text.length) : surface;
    const counts = inflects ? undefined : this.tags.get(key);
    const [pos, subpos] = counts
      ? [...counts].reduce((a, b) => (b[1] > a[1] ? b : a))[0].split(' ')
      : [token.pos, token.subpos];
    const { conjugationType, conjugationForm } = token;
    const tags = {
      surface,
      lemma,
      reading: toKatakana(surface),
      pos,
      subpos,
      conjugationType,
      conjugationForm,
    };
    const name = Object.values(tags).join(' ');
    return this.made.get(name) ?? this.made.set(name, morphemeOfTags(tags, 'ipadic')).get(name)!;
  }
}
