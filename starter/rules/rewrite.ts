/* Rules that make a sentence more like everyday Japanese, and keep its tree. */
import type { Random } from '../../src/base/random.js';
import { NO_HEAD, type Morpheme, type Sentence } from '../../src/sentence/sentence.js';
import { markOf } from '../../src/sentence/word-classes.js';
import { toHiragana } from '../../src/text/kana.js';
import { plainTreeOf, wordsOf, type PlainBunsetsu } from '../plain-trees.js';
import { ADVERBS, BULLETS, EMOJI, INTERJECTIONS, PRONOUNS, TIME_WORDS } from './word-lists.js';

/** The chance of each rule, for a sentence. */
export interface Chances {
  readonly dropParticles?: number;
  readonly dropCommas?: number;
  readonly kana?: number;
  /** Of an emoji, or nothing, in place of the full stop. */
  readonly stop?: number;
  /** Of a time word, pronoun, adverb or interjection in front. */
  readonly opener?: number;
  /** Of a bullet in front, which the treebanks make a bunsetsu. */
  readonly bullet?: number;
}

const LIGHT_VERB =
  /^(する|できる|出来る|いたす|致す|なさる|くださる|下さる|いただく|頂く|いただける|頂ける|申し上げる|願う)$/;
const MOTION = /^(行く|いく|来る|くる|帰る|乗る|入る|着く|寄る|通う|戻る|会う|住む|向かう|登る|出る)$/;
const STOP = /[。．！!]+$/;

/** Whether speech could leave out the particle that ends `words`. */
function canDropParticle(words: readonly Morpheme[], next: readonly Morpheme[], near: boolean): boolean {
  const [noun, particle] = words.slice(-2);
  if (particle?.pos !== '助詞' || noun.pos !== '名詞') return false;
  // 勉強をする would become 勉強する, which is one bunsetsu.
  if (/サ変|形容動詞/.test(noun.subpos) && LIGHT_VERB.test(next[0].lemma)) return false;
  if (particle.surface === 'に' || particle.surface === 'へ')
    return noun.subpos.includes('副詞可能') || (near && MOTION.test(next[0].lemma));
  if (particle.surface === 'は') return true;
  return /^[をが]$/.test(particle.surface) && (near || next[0].pos !== '名詞');
}

/** `second` follows `first`, whose root comes to modify its own. */
function concatenate(first: readonly PlainBunsetsu[], second: readonly PlainBunsetsu[]): PlainBunsetsu[] {
  const root = first.length + second.length - 1;
  return [
    ...first.map((each) => (each.head === NO_HEAD ? { ...each, head: root } : each)),
    ...second.map((each) => (each.head === NO_HEAD ? each : { ...each, head: each.head + first.length })),
  ];
}

/** With one predicate, anything put in front must modify it. */
function isOneClause(words: readonly (readonly Morpheme[])[]): boolean {
  const isVerbal = ({ pos }: Morpheme): boolean => /^(動詞|助動詞|感動詞|接続詞)$/.test(pos);
  return words.length <= 5 && words.at(-1)!.some(isVerbal) && !words.slice(0, -1).flat().some(isVerbal);
}

export class Rewriter {
  constructor(
    private readonly chances: Chances,
    private readonly random: Random,
  ) {}

  rewrite(sentence: Sentence): PlainBunsetsu[] {
    const words = wordsOf(sentence);
    const texts = this.reword(sentence, words);
    let tree = plainTreeOf(sentence).map((each, at) => ({ ...each, text: texts[at] }));
    if (this.applies('opener')) tree = concatenate(this.opener(words), tree);
    if (this.applies('bullet'))
      tree = concatenate([{ text: this.pick(BULLETS), head: NO_HEAD, type: 'D' }], tree);
    return this.applies('stop') ? this.restop(tree) : tree;
  }

  private applies(rule: keyof Chances): boolean {
    return this.random.next() < (this.chances[rule] ?? 0);
  }

  private pick(words: readonly string[]): string {
    return words[this.random.below(words.length)];
  }

  private reword({ bunsetsu }: Sentence, all: readonly (readonly Morpheme[])[]): string[] {
    const [dropParticles, dropCommas] = [this.applies('dropParticles'), this.applies('dropCommas')];
    const kanaShare = this.applies('kana') ? (this.random.next() < 0.6 ? 1 : 0.5) : 0;
    return all.map((words, at) => {
      const { head, type } = bunsetsu[at];
      // In a list, the comma may be all that parts two nouns.
      const listed = type !== 'D' && words.at(-2)?.pos === '名詞';
      if (dropCommas && !listed && words.length > 1 && markOf(words.at(-1)!) === 'comma')
        words = words.slice(0, -1);
      const droppable = head !== NO_HEAD && canDropParticle(words, all[at + 1], head === at + 1);
      if (dropParticles && droppable && this.random.next() < 0.8) words = words.slice(0, -1);
      const inKana = this.random.next() < kanaShare;
      return words.map((word) => spell(word, inKana)).join('');
    });
  }

  private opener(words: readonly (readonly Morpheme[])[]): PlainBunsetsu[] {
    const kinds = [INTERJECTIONS];
    if (isOneClause(words)) kinds.push(TIME_WORDS, TIME_WORDS, TIME_WORDS, PRONOUNS, PRONOUNS, ADVERBS);
    else if (this.random.next() < 0.7) return [];
    return [{ text: this.pick(kinds[this.random.below(kinds.length)]), head: NO_HEAD, type: 'D' }];
  }

  private restop(tree: readonly PlainBunsetsu[]): PlainBunsetsu[] {
    const last = tree.at(-1)!;
    const ending = this.random.next() < 0.65 ? '' : this.pick(EMOJI);
    return tree.with(-1, { ...last, text: last.text.replace(STOP, '') + ending });
  }
}

function spell({ surface, reading }: Morpheme, inKana: boolean): string {
  return inKana && reading !== '*' && /\p{Script=Han}/u.test(surface) ? toHiragana(reading) : surface;
}
