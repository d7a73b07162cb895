/* The names of models, tags and corpora, and references such as `news@3`. */
import { KakariError } from '../base/errors.js';

/** No slash and no leading dot, so a name is one safe segment of a path or a URL. */
const NAME = /^[\p{L}\p{N}]([\p{L}\p{N}\p{M}._-]{0,58}[\p{L}\p{N}\p{M}_-])?$/u;
/** File systems allow 255 bytes, and a draft's name is longer than its file's. */
const MOST_BYTES = 180;
const VERSION = /^v?(\d+)$/;
const LATEST = 'latest';

export function isName(text: string): boolean {
  return NAME.test(text) && Buffer.byteLength(text) <= MOST_BYTES;
}

/** Returns the name in its composed form, which is the one stored. */
export function checkName(text: string, what = 'model'): string {
  const name = text.normalize();
  if (isName(name)) return name;
  throw new KakariError(
    `${JSON.stringify(text.slice(0, 80))} cannot name a ${what}`,
    'Use up to 60 letters, digits, dots, hyphens and underscores, starting with a letter or digit',
  );
}

export function checkTag(text: string): string {
  const tag = checkName(text, 'tag');
  if (tag !== LATEST && !VERSION.test(tag)) return tag;
  throw new KakariError(`"${tag}" would be read as a version, so it cannot be a tag`, 'Choose another word');
}

export interface Reference {
  readonly name: string;
  readonly version?: number;
  readonly tag?: string;
}

/** `NAME`, `NAME@latest`, `NAME@3`, `NAME@v3` or `NAME@TAG`. */
export function parseReference(text: string): Reference {
  const at = text.indexOf('@');
  if (at < 0) return { name: checkName(text) };
  const [name, label] = [checkName(text.slice(0, at)), text.slice(at + 1)];
  if (label === LATEST) return { name };
  const version = VERSION.exec(label)?.[1];
  return version ? { name, version: Number(version) } : { name, tag: checkTag(label) };
}
