/**
 * Text as a reader sees it, without what copying and layout put in: look-alike characters, invisible
 * ones, the line breaks of a wrapped paragraph, and the spaces between words that a tagger prints.
 */
import type { Morpheme } from '../sentence/sentence.js';

export interface NormalText {
  readonly text: string;
  /** Where each code unit of `text` starts in the text as given, then that text's length. Absent if both are one. */
  readonly offsets?: readonly number[];
}

/** Radicals that NFKC leaves alone, or turns into a form that Japanese does not use; each before its kanji. */
const RADICALS = new Map(
  '⼾戸 ⿊黒 ⾭青 ⿈黄 ⺟母 ⺠民 ⻁虎 ⻄西 ⻆角 ⻑長 ⻘青 ⻝食 ⻣骨 ⻤鬼 ⻨麦 ⻩黄 ⻫斉 ⻭歯 ⻯竜 ⻲亀'
    .split(' ')
    .map((pair) => [pair[0], pair[1]]),
);

/** Radicals, compatibility ideographs, and the punctuation of vertical text. */
const LOOK_ALIKE = /[\u2e80-\u2fd5\uf900-\ufad9\ufe10-\ufe18\ufe35-\ufe44\u{2f800}-\u{2fa1d}]/u;
/** Its joiners and selectors are part of the picture. */
const EMOJI = /(?:\p{ExtPict}|\p{EMod}|[#*\d](?=\ufe0f\u20e3))(?:\u200d|\ufe0f|[\u{e0020}-\u{e007f}])*/u;
const CHANGES = new RegExp(`(${EMOJI.source})|(\\p{DI})|([^\\S\\ufeff]+)|${LOOK_ALIKE.source}`, 'gu');
/** A quick test that passes over most text. It must match wherever `CHANGES` would change something but spaces. */
const UNUSUAL = /[^ -~\u3000-\u3163\u3165-\ud7ff\uff00-\uff9f]/;

const JAPANESE = '[ぁ-ヿ一-鿿々]';
const LONE_FUNCTION_WORD = new RegExp(
  `${JAPANESE} (?:[はがをにのでともへたてだ。、]|です|ます|ない|から)(?: |$)`,
);
const PHRASE = /[ァ-ヿ一-鿿][はがをにの](?: |$)|[ぁ-ヿ一-鿿][。、]/;
const LONGEST_MEAN_WORD = 4;

/** Whether spaces part every word (wakati-gaki), and not phrases, names or words in an alphabet. */
function spacesWords(text: string): boolean {
  if (!text.includes(' ')) return false;
  const words = text.match(/[^\s!-~]+/g) ?? [];
  if (words.length < 2 || words.join('').length > LONGEST_MEAN_WORD * (words.length + 1)) return false;
  // MeCab ends the line with a space too.
  return LONE_FUNCTION_WORD.test(text) || (/^\S+( \S+)+ $/.test(text) && !PHRASE.test(text));
}

/** What a run of white space stands for: itself, one space or nothing. */
function spaceAt(text: string, at: number, run: string, isWakati: boolean): string {
  const [before, after] = [text[at - 1] ?? '', text[at + run.length] ?? ''];
  const around = before + after;
  if (/[\r\n]/.test(run)) return around.length < 2 || /^[!-~][A-Za-z("]|^[A-Za-z]\d/.test(around) ? ' ' : '';
  return isWakati && run === ' ' && before && !/^[\dA-Za-z]{2}/.test(around) ? '' : run;
}

/** With `keepLayout`, white space stays as it is. */
export function normalize(given: string, { keepLayout = false } = {}): NormalText {
  const isWakati = !keepLayout && spacesWords(given);
  if (!isWakati && !UNUSUAL.test(given)) return { text: given };
  const offsets: number[] = [];
  let copied = 0;
  const text = given.replace(CHANGES, (match, emoji, invisible, space, at: number) => {
    if (emoji || (space && keepLayout)) return match;
    let normal = '';
    if (space) normal = spaceAt(given, at, match, isWakati);
    else if (!invisible) normal = RADICALS.get(match) ?? match.normalize('NFKC');
    if (normal === match) return match;
    while (copied < at) offsets.push(copied++);
    for (let unit = 0; unit < normal.length; unit++) offsets.push(at);
    copied += match.length;
    return normal;
  });
  if (copied === 0) return { text };
  if (text === '') return { text: ' ', offsets: [0, given.length] };
  while (copied <= given.length) offsets.push(copied++);
  offsets[0] = 0;
  return { text, offsets };
}

/** A morpheme under the surface that the input gave it. */
export function asGiven(normal: Morpheme, surface: string): Morpheme {
  return surface === normal.surface ? normal : { ...normal, surface, normal };
}

/** Gives their surfaces back to morphemes that start at `at` in the normal text. What was left out joins the word before. */
export function restoreSurfaces(
  morphemes: Morpheme[],
  given: string,
  { offsets }: NormalText,
  at = 0,
): Morpheme[] {
  if (!offsets) return morphemes;
  return morphemes.map((each) =>
    asGiven(each, given.slice(offsets[at], offsets[(at += each.surface.length)])),
  );
}
