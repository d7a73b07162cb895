/* Finds and reads the treebanks and the open text. models/README.md credits them. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { KakariError } from '../src/base/errors.js';
import { readBlocks } from '../src/formats/input/lines.js';

const FILES = {
  wac: 'wac-train.knp',
  kyoto: 'kyoto-train.num',
  chat: 'text/chat.txt',
  booking: 'text/booking.txt',
  captions: 'text/captions.txt',
};

export type Sources = Record<keyof typeof FILES, string>;

/** Each may be gzipped. Nothing else in the folder is ever read. */
export function findSources(folder: string): Sources {
  const entries = Object.entries(FILES).map(([name, file]) => {
    const found = [file, `${file}.gz`].map((each) => join(folder, each)).find(existsSync);
    if (found) return [name, found];
    const remedy = file.startsWith('text/')
      ? 'models/README.md says where its text is published'
      : `Get it with \`kakari corpus fetch ${name} --splits train -o ${folder}\``;
    throw new KakariError('this source of the starter is missing', remedy, { file: join(folder, file) });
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
