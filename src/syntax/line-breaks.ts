/* Where a line may break: between bunsetsu, but for the places where that would read badly. */
import { findUrls } from '../text/splitter/urls.js';
import { grammarOf, spell, wordsOf, type BunsetsuGrammar, type Parsed } from './bunsetsu-grammar.js';
import { offsetsOf } from './phrases.js';

/** What may not start a line: closing marks, punctuation, small kana and signs of length or repetition. */
const CLOSING =
  /[\p{Pe}\p{Pf}、。，．,.:;!?：；！？‼⁇⁈⁉・･｡､…‥ー〜～ｰゝゞヽヾ々〻%％ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶｧ-ｯ]/u;
/** What may not end one. ｜ opens ruby. */
const OPENING = /[\p{Ps}\p{Pi}¥￥$＄｜]/u;
/** No-break spaces and joiners. */
const GLUE = /[\u00a0\u2007\u202f\u2060\ufeff\u200d]/;
/** Marks that open and close alike, and so are counted. */
const SYMMETRIC = /["＂]/g;
/** Ruby with its base, an Aozora Bunko note, an HTML tag or entity, and a Markdown link's address. */
const UNBROKEN =
  /[｜|][^｜|《》]{1,50}《[^《》]*》|[\p{sc=Han}々ヶ]{1,20}(?:《[ぁ-ヿ]+》|[（(][ぁ-ゖー]+[）)])|<ruby\b.{0,500}?<\/ruby>|［＃[^［］]*］|<\/?[a-z][^<>]*>|&#?\w+;|\]\([^()\s]*\)/gisu;
/** Between two of these there is always a boundary of graphemes. */
const PLAIN = /^[ -~、-〟ぁ-ゖァ-ヿ一-鿿！-～]{2}$/;

let graphemes: Intl.Segmenter | undefined;

function splitsGrapheme(text: string, at: number): boolean {
  if (PLAIN.test(text.slice(at - 1, at + 1))) return false;
  graphemes ??= new Intl.Segmenter('ja');
  return graphemes.segment(text).containing(at)!.index !== at;
}

/** 犬または猫 reads well with a break after its conjunction. Any other conjunction goes with what follows. */
function joinsNouns({ words, end, predicate, tail }: BunsetsuGrammar): boolean {
  return !predicate && tail === '' && words[end - 1].subpos !== '読点' && words.at(-1)!.subpos !== '読点';
}

/** The starts of bunsetsu, moved or dropped so that each conjunction stays with what it opens. */
function cutsOf(sentence: Parsed, starts: readonly number[]): number[] {
  const given = wordsOf(sentence);
  return grammarOf(sentence).flatMap((bunsetsu, index) => {
    const { words, end, category, predicate } = bunsetsu;
    if (index === given.length - 1 || (category === 'conjunction' && !predicate)) return [];
    if (end === words.length || joinsNouns(bunsetsu)) return starts[index + 1];
    return starts[index] + spell(given[index].slice(0, end)).length;
  });
}

/** For each code unit, whether it is part of an opening mark (1), of a closing mark (-1) or of neither. */
function marksOf(text: string): Int8Array {
  const marks = new Int8Array(text.length);
  for (let at = 0; at < text.length; at++)
    marks[at] = OPENING.test(text[at]) ? 1 : CLOSING.test(text[at]) ? -1 : 0;
  [...text.matchAll(SYMMETRIC)].forEach(({ index }, count) => (marks[index] = count % 2 ? -1 : 1));
  return marks;
}

/** The offsets in the sentence's text before which a line may break, in rising order. Neither end is among them. */
export function lineBreaksOf(sentence: Parsed): number[] {
  const { text, starts } = offsetsOf(sentence);
  const marks = marksOf(text);
  const inside = new Uint8Array(text.length);
  for (const { index, 0: run } of text.matchAll(UNBROKEN)) inside.fill(1, index + 1, index + run.length);
  for (const [start, end] of findUrls(text)) inside.fill(1, start + 1, end);
  const breaks: number[] = [];
  for (let at of cutsOf(sentence, starts)) {
    // Opening marks go down to the next line, and spaces stay up.
    let before = text.slice(0, at).trimEnd();
    while (marks[before.length - 1] > 0) before = before.slice(0, -1).trimEnd();
    at = text.length - text.slice(before.length).trimStart().length;
    const isInWord = /^[\dA-Za-z]{2}$/.test(text.slice(at - 1, at + 1));
    if (!before || at === text.length || at <= (breaks.at(-1) ?? 0) || marks[at] < 0 || inside[at]) continue;
    if (!isInWord && !GLUE.test(text.slice(before.length - 1, at + 1)) && !splitsGrapheme(text, at))
      breaks.push(at);
  }
  return breaks;
}
