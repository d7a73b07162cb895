/* The cuts in polite text that a chunker who learnt from prose gets wrong, and that the words alone settle. */
import { NO_HEAD, type Morpheme, type Sentence } from '../../src/sentence/sentence.js';

const RECEIVING = /^(くださる|下さる|いただく|頂く|いただける|頂ける)$/;
const HUMBLE = /^(いたす|致す|なさる|申し上げる|申しあげる|できる|出来る|する)$/;
/** Their お is part of the noun, which is the verb's object. */
const THINGS = /^お(茶|金|水|湯|酒|店|客|話)/;

/** ご来店いただく and 送っていただく are one bunsetsu each. The treebanks have almost none of these. */
function joinsHonorific(morphemes: readonly Morpheme[], at: number): boolean {
  const [before, left, right] = [morphemes[at - 2], morphemes[at - 1], morphemes[at]];
  if (right.pos !== '動詞' || !(RECEIVING.test(right.lemma) || HUMBLE.test(right.lemma))) return false;
  if (left.subpos === '接続助詞') return /^[てで]$/.test(left.surface) && RECEIVING.test(right.lemma);
  if (!/^(名詞|動詞)$/.test(left.pos) || THINGS.test(left.surface)) return false;
  const isPrefixed = /^[おご御]./.test(left.surface) || /^[おご御]$/.test(before?.surface ?? '');
  return isPrefixed || left.subpos === 'サ変接続';
}

const NUMBER = '[0-9０-９〇一二三四五六七八九十元]+';
/** What ends one part of a date, and what starts the next. */
const DATE_PARTS = [
  ['明治|大正|昭和|平成|令和', `${NUMBER}年`],
  [`${NUMBER}年`, `${NUMBER}月`],
  [`${NUMBER}月`, `${NUMBER}日|[上中下]旬`],
].map(([left, right]) => [new RegExp(`(${left})$`), new RegExp(`^(${right})`)]);

/** 平成|21年|5月|1日, as the newspaper cuts it. Wikipedia's treebank leaves a date whole, but is never polite. */
function dividesDate(morphemes: readonly Morpheme[], at: number): boolean {
  const spell = (start: number, end: number): string =>
    morphemes
      .slice(Math.max(0, start), end)
      .map(({ surface }) => surface)
      .join('');
  const [before, after] = [spell(at - 2, at), spell(at, at + 5)];
  return DATE_PARTS.some(([left, right]) => left.test(before) && right.test(after));
}

/** For a chunker to learn from: each bunsetsu's head is only the next one. */
export function mendCuts(sentence: Sentence): Sentence {
  const { morphemes } = sentence;
  const isPolite = morphemes.some(({ pos, lemma }) => pos === '助動詞' && /^(です|ます)$/.test(lemma));
  const given = new Set(sentence.bunsetsu.map(({ start }) => start));
  const starts = [...morphemes.keys()].filter(
    (at) =>
      at === 0 || (given.has(at) ? !joinsHonorific(morphemes, at) : isPolite && dividesDate(morphemes, at)),
  );
  const bunsetsu = starts.map((start, at) => {
    const isLast = at === starts.length - 1;
    return {
      start,
      end: isLast ? morphemes.length : starts[at + 1],
      head: isLast ? NO_HEAD : at + 1,
      type: 'D' as const,
    };
  });
  return { ...sentence, bunsetsu };
}
