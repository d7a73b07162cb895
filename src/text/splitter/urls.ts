/** Where the URLs of a line are, in half- or full-width letters. */

const START =
  /(?:[a-z][a-z\d+]{1,10}:\/\/|(?<![\w.-])(?:www\.|(?:[a-z\d-]{1,63}\.){1,5}[a-z]{2,10}(?=\/|\?\w)))/;
const ASCII = /[\w\-.~:/?#@!$&*+,;=%()[\]]/;
/** Japanese is part of a path, host or query where more of the URL follows it. Otherwise the sentence has resumed. */
const JAPANESE =
  /(?<=[/=?#&._+:!(-])(?!を)(?:[^\0-\x7f\s\p{P}\p{S}]|・){1,80}(?=[\w/=&#%+(:-]|[.?!)]{1,3}(?:[\w/#=&(]|[^\0-\x7f\s\p{P}]{1,40}[=/])|[!?]の)/u;
const URL = new RegExp(`${START.source}(?:${ASCII.source}|${JAPANESE.source}){1,4000}`, 'giu');
/** Marks at the end are the sentence's, but for those of `/?` and `#!`. */
const LAST_MARKS = /(?<![/#])[?!]{1,9}$|[.,;:]{1,9}$|\([^()]{0,20}$/;
const HINT = /[/／]|[wｗ][.．]|[?？][\wａ-ｚ]/;

const halfWidth = (text: string): string =>
  text.replace(/[！-～]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0xfee0));

export function findUrls(line: string): [start: number, end: number][] {
  if (!HINT.test(line)) return [];
  const text = /：／／|ｗｗｗ．/.test(line) ? halfWidth(line) : line;
  return [...text.matchAll(URL)].map(({ 0: url, index }) => [
    index,
    index + url.replace(LAST_MARKS, '').length,
  ]);
}
