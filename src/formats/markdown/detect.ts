/** Tells Markdown from prose that only has a `#` or a `*` in it, whose lines must not be joined. */
import { FRONT_MATTER_FENCE, FRONT_MATTER_KEY } from './blocks.js';

const HEADING = /^#{1,6} +\S/;
const FENCE = /^(?:```|~~~)[\w+#:. -]*$/;
const TABLE_RULE = /^\|? *:?-+:? *(?:\| *:?-+:? *)+\|?\s*$|^\| *:?-+:? *\|\s*$/;
const LIST_OR_QUOTE = /^(?:[-*+]|\d\.|>) +[^\s\d-]/;
const INLINE = /\*\*[^*\s][^*]{0,200}\*\*|\[[^[\]]{1,200}\]\([^\s()]+\)|`[^`\s][^`]{0,200}`/;
/** Lines in which the signs must stand. */
const SAMPLE = 30;

export const isMarkdownName = (file: string): boolean => /\.(md|markdown|mdx|mkd)(\.gz)?$/i.test(file);

/** `lines` are the first that are not blank. */
export function looksLikeMarkdown(lines: readonly string[]): boolean {
  const sample = lines.slice(0, SAMPLE).map((line) => line.slice(0, 2000));
  const count = (pattern: RegExp): number => sample.filter((line) => pattern.test(line)).length;
  if (FRONT_MATTER_FENCE.test(sample[0]) && FRONT_MATTER_KEY.test(sample[1] ?? ''))
    return lines.some((line, at) => at > 1 && FRONT_MATTER_FENCE.test(line));
  if (count(FENCE) > 1 || sample.some((line, at) => TABLE_RULE.test(line) && sample[at - 1]?.includes('|')))
    return true;
  const isHeaded = HEADING.test(sample[0]) || /^={3,}\s*$/.test(sample[1] ?? '');
  const others = count(/^#{2,6} +\S/) + count(LIST_OR_QUOTE) + count(FENCE);
  return isHeaded
    ? others + count(INLINE) > Number(sample[0].startsWith('##'))
    : count(HEADING) > 0 && count(INLINE) > 0;
}
