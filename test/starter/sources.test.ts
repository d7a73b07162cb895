import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { afterAll, expect, it } from 'vitest';
import { KYOTO_SPLITS } from '../../src/treebank/fetch/catalogue.js';
import { fetchOpenText } from '../../starter/open-texts.js';
import { fetchMissing, findSources, SOURCE_NAMES } from '../../starter/sources.js';
import { scratchFolder } from '../support/cli.js';

const dialogue = (...texts) => JSON.stringify({ utterances: texts.map((text) => ({ text })) });
const REPOSITORIES = {
  wac: { 'id/train.id': 'a\n', 'knp/w/a.knp': 'EOS\n' },
  kyoto: Object.fromEntries(KYOTO_SPLITS.train.map((name) => [`dat/num/${name}.num`, 'EOS\n'])),
  chat: {
    'real_persona_chat/dialogues/00002.json': dialogue(
      '雨が降りました。',
      '＊＊で働いています',
      '私は「元気が一番。',
    ),
    'real_persona_chat/dialogues/00001.json': dialogue(
      '本当ですか！？ 雨が降りました。はい。',
      '<AB>さんはどうですか',
    ),
    'llm_dialogue_system/GPT-4.json': dialogue('これは機械の文です。'),
  },
  booking: {
    'data/main/dialog/json/001.json': dialogue(
      '朝食は付けますか?一泊でお願いします\n「和室がいい。」と聞きました',
    ),
  },
  captions: {
    'datasets/jsts-v1.3/train-v1.3.json':
      '{"sentence1":"犬が走っています。","sentence2":"猫が寝ています。"}\n',
  },
  altered: { 'data/main/dialog/json/001.json': '{"turns":[]}' },
};

const asked = [];
const server = createServer(async ({ url }, response) => {
  asked.push(url);
  const entries = Object.entries(REPOSITORIES[url.slice(1)] ?? {}).map(([path, body]) => ({
    header: { name: `top/${path}`, size: Buffer.byteLength(body) },
    body,
  }));
  response.writeHead(entries.length > 0 ? 200 : 404).end(gzipSync(await packTar(entries)));
}).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => server.close());
const urlOf = (name) => `http://127.0.0.1:${server.address().port}/${name}`;
const folder = scratchFolder();

it('fetches and prepares each source that is missing, and no other', async () => {
  const copies = Object.fromEntries(SOURCE_NAMES.map((name) => [name, urlOf(name)]));
  const log = [];
  await fetchMissing(folder, copies, (line) => log.push(line));
  const { chat, booking, captions } = findSources(folder);
  expect([chat, booking, captions].map((path) => readFileSync(path, 'utf8'))).toEqual([
    '本当ですか！？\n雨が降りました。\n',
    '朝食は付けますか?\n一泊でお願いします\n「和室がいい。」と聞きました\n',
    '犬が走っています。\n猫が寝ています。\n',
  ]);
  expect(log[3]).toContain('CC BY 4.0');
  expect(readFileSync(join(folder, 'text/chat-TERMS.md'), 'utf8')).toContain('CC BY-SA 4.0');

  rmSync(booking);
  asked.length = 0;
  await fetchMissing(folder, copies, () => undefined);
  expect(asked).toEqual(['/booking']);
});

it.each([
  ['nothing', 'HTTP 404'],
  ['chat', 'lacks the text of Accommodation'],
  ['altered', '001.json is not laid out as in revision'],
])('writes nothing from the archive "%s", and says why', async (name, cause) => {
  const path = join(folder, 'refused.txt');
  await expect(fetchOpenText('booking', path, urlOf(name))).rejects.toThrow(cause);
  expect(existsSync(path)).toBe(false);
});
