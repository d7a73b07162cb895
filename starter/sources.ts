/* Fetches, finds and reads the treebanks and the open text. models/README.md credits them. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { KakariError } from '../src/base/errors.js';
import type { DownloadOptions } from '../src/download/progress.js';
import { readBlocks } from '../src/formats/io/input/lines.js';
import { describeTerms, PUBLIC_TREEBANKS } from '../src/treebank/fetch/catalogue.js';
import { fetchTreebank } from '../src/treebank/fetch/fetch.js';
import { fetchOpenText, OPEN_TEXTS } from './open-texts.js';

const FILES = {
  wac: 'wac-train.knp',
  kyoto: 'kyoto-train.num',
  chat: 'text/chat.txt',
  booking: 'text/booking.txt',
  captions: 'text/captions.txt',
  wikipedia: 'written/wikipedia.txt',
  history: 'written/history.txt',
  literature: 'written/literature.txt',
  speeches: 'written/speeches.txt',
  advice: 'written/advice.txt',
};

export type Sources = Record<keyof typeof FILES, string>;
export const SOURCE_NAMES = Object.keys(FILES) as (keyof Sources)[];

/** Each may be gzipped. Nothing else in the folder is ever read. */
function find(folder: string, name: keyof Sources): string | undefined {
  return [FILES[name], `${FILES[name]}.gz`].map((each) => join(folder, each)).find(existsSync);
}

/** Downloads each source that the folder lacks. `copies` are archives to take in place of the public ones. */
export async function fetchMissing(
  folder: string,
  copies: Partial<Sources>,
  log: (message: string) => void,
  options: DownloadOptions = {},
): Promise<void> {
  for (const name of SOURCE_NAMES.filter((each) => !find(folder, each))) {
    log(`Fetching ${name}: ${describeTerms({ ...PUBLIC_TREEBANKS, ...OPEN_TEXTS }[name])}`);
    const from = copies[name];
    if (name === 'wac' || name === 'kyoto')
      await fetchTreebank(name, folder, { ...options, splits: ['train'], from });
    else await fetchOpenText(name, join(folder, FILES[name]), from, options, copies.captions);
  }
}

export function findSources(folder: string): Sources {
  const entries = SOURCE_NAMES.map((name) => {
    const found = find(folder, name);
    if (found) return [name, found];
    const file = join(folder, FILES[name]);
    throw new KakariError('this source of the starter is missing', '"npm run starter" fetches it', { file });
  });
  return Object.fromEntries(entries);
}

export async function readLines(path: string): Promise<string[]> {
  const blocks: Buffer[] = [];
  for await (const block of readBlocks(path)) blocks.push(block);
  const lines = Buffer.concat(blocks)
    .toString()
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
  if (lines.length === 0)
    throw new KakariError('it is empty', 'Give it one sentence on each line', { file: path });
  return lines;
}
