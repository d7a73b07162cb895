/** What IPADIC's tags say of whether a sentence can end at a word, or start at one. */
import type { Morpheme } from '../../sentence/sentence.js';

/**
 * - `final`: seldom anywhere but at the end, as ました, ください or ね.
 * - `plain`: a predicate that may as well modify a noun, as 行った.
 * - `open`: more must follow, as after を or a comma.
 */
export type Ending = 'final' | 'plain' | 'open' | 'other';

const POLITE = /^特殊・(デス|マス)$/;

/** How the words up to and including `index` end. */
export function endingAt(words: readonly Morpheme[], index: number): Ending {
  const { pos, subpos, conjugationType, conjugationForm } = words[index];
  if (subpos.endsWith('終助詞') || pos === '感動詞' || conjugationForm.startsWith('命令')) return 'final';
  if (conjugationForm.endsWith('基本形')) {
    const stem = pos === '助動詞' ? (words[index - 1]?.conjugationType ?? '') : '';
    return POLITE.test(conjugationType) || POLITE.test(stem) ? 'final' : 'plain';
  }
  return /^(助詞|連体詞|接続詞|接頭詞|副詞|フィラー)$/.test(pos) || /^(読点|括弧開)$/.test(subpos)
    ? 'open'
    : 'other';
}

/** Whether a word leans on the one before it. */
export function isBound({ pos, subpos }: Morpheme): boolean {
  return pos === '助詞' || pos === '助動詞' || /^(非自立|接尾|特殊|読点|句点|括弧閉)/.test(subpos);
}

/** Words that often open a sentence, and that no predicate modifies. */
export function opensSentence({ pos, subpos, surface }: Morpheme): boolean {
  if (/^(接続詞|感動詞|フィラー|副詞)$/.test(pos) || subpos.startsWith('代名詞')) return true;
  return /^([こそあ]の|[今明昨]日|今[年回度朝夜]|[来先今][週月]|最近|次)$/.test(surface);
}
