import { readFileSync } from 'node:fs';
import { packageFile } from '../../src/base/files.js';

/** The code blocks of one language in a page of the manual. */
export function blocks(page, language) {
  const found = readFileSync(packageFile(page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return [...found].filter(([, own]) => own === language).map(([, , text]) => text);
}
