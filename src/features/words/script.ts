/* Which writing system a word is in. */
function scriptAt(text: string, at: number): string {
  const code = text.charCodeAt(at);
  if (code >= 0x3041 && code <= 0x309f) return 'hiragana';
  if (code >= 0x30a1 && code <= 0x30ff && code !== 0x30fb) return 'katakana';
  const kanji = (code >= 0x3400 && code <= 0x9fff) || (code >= 0xd840 && code <= 0xd8bf) || code === 0x3005;
  if (kanji) return 'kanji';
  if (code >= 0x30 && code <= 0x39) return 'digit';
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a ? 'latin' : 'other';
}

/** The writing system of a word, or of its two ends where they differ: `kanji`, `kanji-hiragana`. */
export function scriptOf(text: string): string {
  const first = scriptAt(text, 0);
  const last = scriptAt(text, text.length - 1);
  return first === last ? first : `${first}-${last}`;
}
