/** The id in a `# S-ID:` comment. */
export function sentenceIdOf(comment: string): string | undefined {
  return /^# S-ID: ?(\S+)/.exec(comment)?.[1];
}

/**
 * The document that a sentence id names. KWDLC (`w201106-0000060050-1`) and the Wikipedia corpus
 * (`wiki00010002-00`) add one more number to a sentence that they split, so their documents are
 * matched by shape. Elsewhere, as in the Kyoto Text Corpus (`950101003-001`), the last number goes.
 */
export function documentOf(sentenceId: string): string | undefined {
  const match = /^(w\d{6}-\d{10}|wiki\d+|\d{9})-/.exec(sentenceId) ?? /^(.+)-\d+$/.exec(sentenceId);
  return match?.[1];
}
