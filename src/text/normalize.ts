/**
 * Text as a reader sees it, without what copying and layout put in: look-alike characters, invisible
 * ones, the line breaks of a wrapped paragraph, and the spaces between words that a tagger prints.
 */
import type { Morpheme } from '../sentence/sentence.js';
import { asGiven } from '../sentence/trim.js';
import { applyEdits, type Edit, type NormalText } from './markup/edits.js';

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
const LONGEST_MEAN_WORD = 4;

/** Whether spaces part every word (wakati-gaki), and not phrases, names or words in an alphabet. */
function spacesWords(text: string): boolean {
  if (!text.includes(' ') || !LONE_FUNCTION_WORD.test(text.trim())) return false;
  const words = text.match(/[^\s!-~]+/g) ?? [];
  return words.length > 1 && words.join('').length <= LONGEST_MEAN_WORD * (words.length + 1);
}

/** What a run of white space stands for: itself, one space or nothing. */
function spaceAt(text: string, at: number, run: string, isWakati: boolean): string {
  const [before, after] = [text[at - 1] ?? '', text[at + run.length] ?? ''];
  const around = before + after;
  if (/[\r\n]/.test(run)) return around.length < 2 || /^[!-~][A-Za-z("]|^[A-Za-z]\d/.test(around) ? ' ' : '';
  return isWakati && run === ' ' && before && !/^[\dA-Za-z]{2}/.test(around) ? '' : run;
}

/** Carries on from a text that has already lost its markup. */
export function withUsualCharacters(source: NormalText, keepLayout = false): NormalText {
  const given = source.text;
  const isWakati = !keepLayout && spacesWords(given);
  if (!isWakati && !UNUSUAL.test(given)) return source;
  const edits: Edit[] = [];
  for (const { 0: match, 1: emoji, 2: invisible, 3: space, index: start } of given.matchAll(CHANGES)) {
    if (emoji || (space && keepLayout)) continue;
    let text = '';
    if (space) text = spaceAt(given, start, match, isWakati);
    else if (!invisible) text = RADICALS.get(match) ?? match.normalize('NFKC');
    if (text !== match) edits.push({ start, end: start + match.length, text });
  }
  return applyEdits(source, edits);
}

/** For text whose words are already given. With `keepLayout`, white space stays as it is. */
export function normalize(given: string, { keepLayout = false } = {}): NormalText {
  const normal = withUsualCharacters({ text: given }, keepLayout);
  return normal.text === '' && given !== '' ? { text: ' ', offsets: [0, given.length] } : normal;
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
