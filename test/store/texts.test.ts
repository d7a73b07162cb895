import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { openStore } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const TEXT = '猫が鳴いた。\n犬が走った。\n';
let count = 0;

async function open() {
  const folder = join(scratch, `${++count}`);
  mkdirSync(folder);
  const write = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const { texts, blobs } = await openStore(join(scratch, `store-${count}`));
  return { folder, write, texts, blobs, content: join(blobs.location, 'texts/content') };
}

it('keeps one copy of a text, however it was saved', async () => {
  const { write, texts, content } = await open();
  const { digest } = await texts.add(write('a.txt', TEXT), { name: '会話' });
  const windows = `\ufeff${TEXT.trim().replace('\n', '\r\n')}`;
  for (const saved of [windows, Buffer.from(windows, 'utf16le'), gzipSync(TEXT)])
    expect((await texts.add(write('a.txt', saved))).digest).toBe(digest);
  expect(await texts.list()).toMatchObject([{ digest, names: ['会話'], lines: 2, files: 1 }]);
  expect(String(await buffer(texts.read(await texts.find('会話'))))).toBe(TEXT);
  expect(readdirSync(content)).toHaveLength(2);
  await texts.remove(digest);
  expect(readdirSync(content)).toEqual([]);
});

it('gives a large text back in blocks of whole lines, and knows where each file lies', async () => {
  const { folder, write, texts } = await open();
  write('a.txt', TEXT);
  write('b.txt', TEXT.repeat(150_000));
  const text = await texts.add(folder, { base: folder });
  const [, second] = await texts.files(text);
  expect(second).toMatchObject({ path: 'b.txt', start: Buffer.byteLength(TEXT), end: text.bytes });
  const blocks = [];
  for await (const block of texts.read(text, second)) blocks.push(block);
  expect(blocks.every((block) => block.at(-1) === 0x0a && block.length < 300_000)).toBe(true);
  expect(Buffer.concat(blocks).equals(Buffer.from(TEXT.repeat(150_000)))).toBe(true);
});

it('refuses what it cannot read, with the file and the line, and keeps none of it', async () => {
  const { write, texts, content } = await open();
  const good = write('good.txt', TEXT);
  const bad = write('bad.txt', Buffer.concat([Buffer.from(TEXT), Buffer.of(0xff, 0x0a)]));
  await expect(texts.add([good, bad], { encoding: 'utf-8' })).rejects.toThrow(/bad\.txt:3: /);
  await expect(texts.add(write('cut.gz', gzipSync(TEXT).subarray(0, 30)))).rejects.toThrow(/truncated/);
  await expect(texts.add(good, { mostBytes: 10 })).rejects.toThrow(/past the limit of 10 bytes/);
  await expect(texts.add(good, { name: '../x' })).rejects.toThrow(/cannot name a text/);
  expect([await texts.list(), readdirSync(content)]).toEqual([[], []]);
});

it('removes old content that has no record', async () => {
  const { write, texts, blobs, content } = await open();
  const { key } = await texts.add(write('a.txt', TEXT));
  await blobs.put('texts/content/old.txt', Buffer.from(TEXT));
  for (const name of readdirSync(content)) utimesSync(join(content, name), 1, 1);
  await blobs.put('texts/content/new.txt', Buffer.from(TEXT));
  await texts.removeOrphans(Date.now() - 60_000);
  expect(readdirSync(content).sort()).toEqual([`${key}.json`, `${key}.txt`, 'new.txt'].sort());
});
