import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { afterAll, beforeEach, expect, it, vi } from 'vitest';
import { fetchTreebank, fetchWhole } from '../../src/treebank/fetch/fetch.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { scratchFolder, startKakari } from '../support/cli.js';
import { needCorpus } from '../support/corpora.js';
import { fileSaver, knpWithHeads } from '../support/formats.js';
import { isolate } from '../support/hub.js';

const folder = scratchFolder();
const save = fileSaver();
const routes = new Map();
const server = createServer((request, response) => routes.get(request.url)(response)).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => void server.close().closeAllConnections());
beforeEach(() => {
  isolate(join(folder, 'cache'));
  vi.stubEnv('KAKARI_DOWNLOAD_RETRIES', '0');
});

/** The URL at which the loopback server answers in this way. */
function serve(answer) {
  const path = `/${routes.size}`;
  routes.set(path, typeof answer === 'function' ? answer : (response) => response.end(answer));
  return `http://127.0.0.1:${server.address().port}${path}`;
}

async function archive(files) {
  const entries = Object.entries(files).map(([path, body]) => ({
    header: { name: `repository-0123/${path}`, size: Buffer.byteLength(body) },
    body,
  }));
  return gzipSync(await packTar(entries), { level: 1 });
}

const document = (id) => `# S-ID:${id}-1\n${knpWithHeads(1, -1)}`;
const DOCUMENTS = Object.fromEntries([...'abcd'].map((id) => [`knp/0/${id}.knp`, document(id)]));
const lists = (path) => ({
  [`${path}/train.id`]: 'b\na\n',
  [`${path}/dev.id`]: 'c\n',
  [`${path}/test.id`]: 'd\n',
});
const WAC = await archive({ 'README.md': 'Read me.', ...DOCUMENTS, ...lists('id') });

it('shows the terms, follows a redirect, and writes each split', async () => {
  const out = join(folder, 'wac');
  const location = serve(WAC);
  const from = serve((response) => response.writeHead(302, { location }).end());
  const { ended, output } = startKakari(['corpus', 'fetch', 'wac', '--from', from, '-o', out]);
  expect(await ended).toBe(0);
  expect(output.stderr).toContain('CC BY-SA 4.0');
  const contents = output.stdout
    .trim()
    .split('\n')
    .map((path) => readFileSync(path, 'utf8'));
  expect(contents).toEqual([document('a') + document('b'), document('c'), document('d')]);
});

it('takes an archive on disk, and keeps only the splits asked for', async () => {
  const out = join(folder, 'kwdlc');
  const from = save(await archive({ ...DOCUMENTS, ...lists('id/split_for_pas') }));
  await fetchTreebank('kwdlc', out, { from, splits: ['dev'] });
  expect(readdirSync(out).sort()).toEqual(['kwdlc-TERMS.md', 'kwdlc-dev.knp']);
});

const DAYS = '01 03 04 05 06 07 08 09 10 11 12 13 14 15 16 17'.split(' ').map((day) => `9501${day}`);
const MONTHS = '01 02 03 04 05 06 07 08 09 10 11 12'.split(' ').map((month) => `95${month}ED`);
const KYOTO = await archive(
  Object.fromEntries(
    [...DAYS, ...MONTHS].map((name) => [
      `dat/num/${name}.num`,
      `# S-ID:${name}-001\n* 0 -1D\n0-1 いぬ * 名詞 6 普通名詞 1 * 0 * 0\nEOS\n`,
    ]),
  ),
);

it("splits the Kyoto Text Corpus as the tournament's paper does", async () => {
  const files = await fetchTreebank('kyoto', join(folder, 'splits'), { from: save(KYOTO) });
  expect(files.map(({ path }) => readFileSync(path, 'utf8').match(/95\w{4}/g))).toEqual([
    [...DAYS.slice(0, 10), ...MONTHS.slice(0, 8)],
    ['9509ED'],
    [...DAYS.slice(12), ...MONTHS.slice(9)],
  ]);
});

it('keeps a whole treebank under its published names', async () => {
  const { sentences } = await readCorpus([await fetchWhole('kyoto', folder, { from: save(KYOTO) })]);
  expect(sentences.map(({ file }) => basename(file, '.num'))).toEqual([...DAYS, ...MONTHS].sort());
  const wac = await fetchWhole('wac', join(folder, 'whole'), { from: save(WAC) });
  expect((await readCorpus([wac], { ids: join(wac, 'id/train.id') })).sentences).toHaveLength(2);
  await expect(fetchWhole('kyoto', folder, { from: save(WAC) })).rejects.toThrow(/lacks dat\/num/);
});

it('accepts the dev set of UD Japanese-GSD by its digest', async (test) => {
  const dev = gunzipSync(readFileSync(needCorpus(test, 'ud-gsd-dev.conllu')));
  const from = serve(await archive({ 'ja_gsd-ud-dev.conllu': dev }));
  const [{ path }] = await fetchTreebank('ud-gsd', join(folder, 'ud'), { from, splits: ['dev'] });
  expect(readFileSync(path).equals(dev)).toBe(true);
});

it.for([
  ['a missing page', 'wac', (response) => response.writeHead(404).end(), /HTTP 404/],
  [
    'a broken connection',
    'wac',
    (response) => response.write(WAC.subarray(0, 99), () => response.destroy()),
    /download failed/,
  ],
  ['a truncated archive', 'wac', WAC.subarray(0, -30), /truncated/],
  ['a web page', 'wac', '<html>Sign in</html>'.repeat(99), /a web page came/],
  ['another kind of file', 'wac', 'Sign in. '.repeat(99), /not a whole tar archive/],
  ['another repository', 'kwdlc', WAC, /lacks id\/split_for_pas\/train.id/],
  ['a missing document', 'wac', await archive(lists('id')), /lacks the listed document b/],
  ['another revision', 'ud-gsd', await archive({ 'ja_gsd-ud-train.conllu': '#' }), /not that of revision/],
])('writes nothing given %s', async ([, name, answer, cause]) => {
  const out = join(folder, 'refused');
  await expect(fetchTreebank(name, out, { from: serve(answer) })).rejects.toThrow(cause);
  expect(existsSync(out)).toBe(false);
});
