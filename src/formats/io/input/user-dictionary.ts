/** A user dictionary's file, in any of the encodings. */
import { KakariError } from '../../../base/errors.js';
import type { UserDictionary } from '../../../text/dictionary/user-dictionary.js';
import { LIMITS, pastLimit } from '../../../sentence/limits.js';
import { nameOf } from './files.js';
import { readLines } from './lines.js';

/** From a path. One that has been read is returned as it is. Its rows are checked when a tokenizer takes it. */
export async function readUserDictionary(
  source?: string | UserDictionary,
): Promise<UserDictionary | undefined> {
  if (source === undefined || typeof (source as UserDictionary)?.text === 'string')
    return source as UserDictionary | undefined;
  if (typeof source !== 'string') throw new KakariError('the user dictionary is neither a path nor { text }');
  const name = nameOf(source);
  let text = '';
  await readLines(source, (lines) => {
    text += `${lines.text()}\n`;
    if (text.length > LIMITS.userDictionary)
      throw pastLimit('userDictionary', { file: name, line: lines.number });
  });
  return { text, name };
}
