import { execFileSync } from 'node:child_process';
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
const squad = (context) => JSON.stringify({ data: [{ paragraphs: [{ context }] }] });
const RULE = '-'.repeat(55);
const story = (body) =>
  `題\r\n\r\n${RULE}\r\n《》：ルビの説明です。\r\n${RULE}\r\n${body}\r\n\r\n底本：ある全集の第一巻です。\r\n`;
const shiftJis = (text) => execFileSync('iconv', ['-t', 'CP932'], { input: text });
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
    'datasets/jsquad-v1.3/valid-v1.3.json': squad('梅雨 [SEP] 梅雨は雨の多い時期だ。'),
    'datasets/jsquad-v1.3/train-v1.3.json': squad('他 [SEP] この文は使われない。'),
  },
  wikipedia: { 'data/dev/jaquad_dev_0000.json': squad('奈良には寺が多い。\n\n大仏も有名である。') },
  history: {
    'wiki_corpus_2.01/BDS/BDS00001.xml':
      '<tit>\n<j>これは記事の題である</j>\n</tit>\n<sen id="1">\n<j>寺はA&amp;Bと呼ばれた。</j>\n<e>It was.</e>\n</sen>',
  },
  literature: {
    'cards/000035/files/1_ruby_2/1_ruby_2.txt': shiftJis(
      story('　白い｜提灯《ちょうちん》が揺れ［＃「揺れ」に傍点］ていた。※［＃外字］が読めなかった。'),
    ),
    'cards/000035/files/3_txt/3_txt.txt': shiftJis(story('少年はそこに立つてゐた。')),
    'cards/009999/files/4_txt/4_txt.txt': shiftJis(story('この作家の文は使われない。')),
  },
  speeches: { 'longfilename/utf8/1.txt': '　所信を申し述べます。\r\n' },
  advice: { 'data/data.jsonl': `${dialogue('傘は要りますか？')}\n` },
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
  const { wikipedia, history, literature, speeches, advice } = findSources(folder);
  expect(
    [wikipedia, history, literature, speeches, advice].map((path) => readFileSync(path, 'utf8')),
  ).toEqual([
    '奈良には寺が多い。\n大仏も有名である。\n梅雨は雨の多い時期だ。\n',
    '寺はA&Bと呼ばれた。\n',
    '白い提灯が揺れていた。\n',
    '所信を申し述べます。\n',
    '傘は要りますか？\n',
  ]);
  expect(readFileSync(join(folder, 'written/wikipedia-TERMS.md'), 'utf8')).toMatch(/JaQuAD[^]*JSQuAD/);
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
