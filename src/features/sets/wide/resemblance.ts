/* How alike two bunsetsu are, for the `wide` features. */
import type { Analysis, BunsetsuSummary } from '../../analysis.js';
import type { Word } from '../../words/lexicon.js';

/** The words that a bunsetsu is about: up to its head word, with any noun suffixes. */
interface Stem {
  readonly length: number;
  readonly lemma: number;
  readonly kanji: readonly string[];
  readonly numeral: boolean;
}

function stemOf(words: readonly Word[], { start, end, headAt }: BunsetsuSummary): Stem {
  const own = words
    .slice(start, end)
    .filter(
      (word, at) =>
        word.wordClass !== 'symbol' && (start + at <= headAt || word.morpheme.subpos.startsWith('名詞性')),
    );
  const text = own.map(({ morpheme }) => morpheme.surface).join('');
  return {
    length: own.length,
    lemma: (own.at(-1) ?? words[headAt]).lemma,
    kanji: [...new Set(text.match(/[\u3400-\u9fff]/g))],
    numeral: own.some(({ morpheme }) => morpheme.subpos.includes('数')),
  };
}

/** How alike the bunsetsu of a sentence are, after Kurohashi and Nagao (1994): conjuncts resemble each other. */
export class Resemblance {
  readonly stems: readonly Stem[];
  private readonly summaries: readonly BunsetsuSummary[];
  private readonly rows: Int8Array[] = [];

  constructor({ words, summaries }: Analysis) {
    this.summaries = summaries;
    this.stems = summaries.map((summary) => stemOf(words, summary));
  }

  /** 0, 1, or 2 for more. */
  sharedKanji(left: number, right: number): number {
    const { kanji } = this.stems[right];
    return Math.min(
      2,
      this.stems[left].kanji.reduce((count, each) => count + Number(kanji.includes(each)), 0),
    );
  }

  /** The points, from 0 to 16, that a bunsetsu shares with each one after it. */
  points(left: number): Int8Array {
    return (this.rows[left] ??= Int8Array.from(this.summaries, (_, right) =>
      right > left ? this.compare(left, right) : 0,
    ));
  }

  private compare(left: number, right: number): number {
    const [a, b] = [this.summaries[left], this.summaries[right]];
    const [s, t] = [this.stems[left], this.stems[right]];
    const weighty =
      Number(a.head.tag === b.head.tag) + Number(a.head.pos === b.head.pos) + Number(s.numeral && t.numeral);
    const slight =
      Number(a.head.script === b.head.script) +
      Number(a.first.tag === b.first.tag) +
      Number(s.length === t.length);
    return 3 * Number(s.lemma === t.lemma) + 2 * (weighty + this.sharedKanji(left, right)) + slight;
  }
}
