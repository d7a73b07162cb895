import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { findEncoder } from '../../src/encoder/encoder.js';
import { ENCODER_FILES } from '../../src/encoder/files.js';
import { scratchFolder } from '../support/cli.js';
import { changeJson, writeTinyEncoder } from '../support/encoder.js';
import { COMMIT, gitBlob, isolate, sendFile, serve, serveHub, sha256 } from '../support/hub.js';

const scratch = scratchFolder();
const tiny = (name) => writeTinyEncoder(join(scratch, name), 'bert');
const [published, decoder, unplaced, bare] = ['published', 'decoder', 'unplaced', 'bare'].map(tiny);
changeJson(join(decoder, 'config.json'), (config) => (config.model_type = 'gpt2'));
changeJson(join(unplaced, 'tokenizer.json'), (json) => (json.normalizer = { type: 'Prepend', prepend: 'A' }));
rmSync(join(bare, 'model.safetensors'));
const PULL = 'beef'.padEnd(40, '1');
const WEIGHTS = 'model.safetensors';
const contentOf = (file) => readFileSync(join(published, file));
const { digest } = (await findEncoder(published)).record;
const RECORD = { name: 'lab/tiny', revision: COMMIT, digest, layer: 2, width: 24 };
const recordOf = async (name, options) => (await findEncoder(name, options)).record;
let hub, cache, own;

beforeEach(async ({ task }) => {
  isolate((cache = join(scratch, task.id)));
  own = join(cache, 'kakari/encoders/lab--tiny', COMMIT);
  hub = await serveHub(
    { 'lab/tiny': published, 'lab/decoder': decoder, 'lab/unplaced': unplaced, 'lab/bare': bare },
    { renamed: { old: 'lab/tiny' }, revisions: { main: COMMIT, 'refs/pr/1': PULL } },
  );
});

it('says how large it is, downloads once, and names the revision and the digest', async () => {
  const heard = [];
  expect(await recordOf('lab/tiny', { onDownload: (progress) => heard.push(progress) })).toEqual(RECORD);
  const { length } = contentOf(WEIGHTS);
  const kilobytes = Math.ceil((length + contentOf('tokenizer.json').length) / 1000);
  expect(heard.filter(({ note }) => note)).toMatchObject([
    { bytes: 0, note: expect.stringContaining(`lab/tiny (${kilobytes} kB)`) },
  ]);
  expect(heard.at(-1)).toEqual({ file: `lab/tiny/${WEIGHTS}`, bytes: length, total: length });
  expect(readdirSync(own).sort()).toEqual([...ENCODER_FILES].sort());
  hub.requests.length = 0;
  for (const name of ['lab/tiny', `lab/tiny@${COMMIT}`]) expect(await recordOf(name)).toEqual(RECORD);
  expect(hub.requests).toHaveLength(0);
});

it('waits out a 429 and a 503, and resumes weights that broke off', async () => {
  const refusals = [429, 503];
  hub.interceptAll = (_, response) => refusals.length > 0 && response.writeHead(refusals.shift()).end();
  hub.intercept = ({ request, response, file, bytes }) =>
    file === WEIGHTS && !request.headers.range && !sendFile(request, response, bytes, { upTo: 100 });
  expect(await recordOf('lab/tiny')).toEqual(RECORD);
  expect(hub.storage.requests.map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=100-']);
});

describe.each(ENCODER_FILES)('%s', (damaged) => {
  const DAMAGE = [
    ['short', (bytes) => bytes.subarray(0, -9), /the server sends \d+ bytes of a file that has/],
    ['a web page', () => Buffer.from('<!DOCTYPE html><p>Blocked'), /a web page came/],
    ['a refusal in JSON', () => Buffer.from('{"error":"blocked"}'), /the server sends 19 bytes/],
  ];

  it.each([
    ...DAMAGE,
    ['altered', (bytes) => Buffer.from(bytes).fill(32, 20, 21).fill(7, 21, 22), /wrong checksum/],
  ])('is not cached if it comes %s', async (_, damage, message) => {
    vi.stubEnv('KAKARI_DOWNLOAD_RETRIES', '0');
    hub.intercept = ({ request, response, file, bytes }) =>
      request.method === 'GET' && file === damaged && response.end(damage(bytes));
    await expect(findEncoder('lab/tiny')).rejects.toThrow(message);
    expect(existsSync(join(own, damaged))).toBe(false);
    hub.intercept = () => false;
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
  });

  it.each(DAMAGE)('is fetched again if version 0.1 cached it %s', async (_, damage) => {
    cacheAsReleased();
    writeFileSync(join(own, damaged), damage(contentOf(damaged)));
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
    expect(hub.downloads).toEqual([damaged]);
  });
});

function cacheAsReleased(commit = COMMIT) {
  cpSync(published, join(own, '..', commit), { recursive: true });
  writeFileSync(join(own, '../main.revision'), commit);
}

it('uses what version 0.1 cached, without asking the Hub', async () => {
  cacheAsReleased();
  expect(await recordOf('lab/tiny')).toEqual(RECORD);
  expect(hub.requests).toHaveLength(0);
});

it('finds by its digest a cached file that looks sound, and clears away old drafts', async () => {
  cacheAsReleased();
  writeFileSync(join(own, WEIGHTS), contentOf(WEIGHTS).fill(1, 9000, 9100));
  const draft = join(own, `.${WEIGHTS}.0123456789ab.tmp`);
  writeFileSync(draft, '');
  utimesSync(draft, 0, 0);
  expect(await recordOf('lab/tiny', { verify: true })).toEqual(RECORD);
  expect([hub.downloads, existsSync(draft)]).toEqual([[WEIGHTS], false]);
});

it('moves on from a remembered commit that the Hub cannot complete', async () => {
  cacheAsReleased('0'.repeat(40));
  rmSync(join(own, '..', '0'.repeat(40), WEIGHTS));
  expect(await recordOf('lab/tiny')).toEqual(RECORD);
});

it.each([
  ['lab/decoder', /its model_type is gpt2/, ['config.json']],
  ['lab/unplaced', /its tokens cannot be placed/, ['config.json', 'tokenizer.json']],
  ['lab/bare', /it has no model.safetensors/, ['config.json']],
  ['lab/tiny@v9', /it has no revision v9/, []],
  ['lab/other', /the Hub answered 404\)\. Check the name/, []],
])('refuses %s before any weights come, each time', async (name, message, downloads) => {
  for (let time = 0; time < 2; time++) await expect(findEncoder(name)).rejects.toThrow(message);
  expect(hub.downloads).toEqual(downloads);
});

it('asks the Hub for no path', async () => {
  for (const source of ['../lab/tiny', 'lab/tiny@../x', 'lab/tiny@refs/../../x', 'lab/tiny@a//b', scratch])
    await expect(findEncoder(source)).rejects.toThrow(/there is no encoder here/);
  expect(hub.requests).toHaveLength(0);
});

it('follows a renamed repository, and takes a pull request as a revision', async () => {
  expect(await recordOf('old')).toEqual({ ...RECORD, name: 'old' });
  expect(await recordOf('lab/tiny@refs/pr/1')).toEqual({ ...RECORD, revision: PULL });
  hub.requests.length = 0;
  expect(await recordOf('lab/tiny@refs/pr/1')).toEqual({ ...RECORD, revision: PULL });
  expect(hub.requests).toHaveLength(0);
});

it('takes a commit from a plain web server, but no branch, since that names no commit', async () => {
  const mirror = await serve((request, response) => response.end(contentOf(request.url.split('/').at(-1))));
  vi.stubEnv('HF_ENDPOINT', `${mirror.url}/`);
  await expect(findEncoder('lab/tiny')).rejects.toThrow(/names no commit.*HF_ENDPOINT/);
  expect(await recordOf(`lab/tiny@${COMMIT}`)).toEqual(RECORD);
});

describe('the token', () => {
  const sent = ({ requests }) => [...new Set(requests.map(({ headers }) => headers.authorization))];

  it.each([
    [{ HF_TOKEN: 'hf_set\r\n' }, 'Bearer hf_set'],
    [{ HF_TOKEN: '', HUGGING_FACE_HUB_TOKEN: 'hf_old' }, 'Bearer hf_old'],
    [{}, 'Bearer hf_saved'],
    [{ HF_TOKEN_PATH: '${XDG_CACHE_HOME}/huggingface/token', HF_HOME: scratch }, 'Bearer hf_saved'],
    [{ HF_HUB_DISABLE_IMPLICIT_TOKEN: 'yes' }, undefined],
  ])('goes to the Hub and never to its storage host, given %j', async (environment, authorization) => {
    mkdirSync(join(cache, 'huggingface'), { recursive: true });
    writeFileSync(join(cache, 'huggingface/token'), 'hf_saved\n');
    for (const entry of Object.entries(environment)) vi.stubEnv(...entry);
    await findEncoder('old');
    expect([sent(hub), sent(hub.storage)]).toEqual([[authorization], [undefined]]);
  });

  it('is asked for by a gated repository', async () => {
    hub.interceptAll = (_, response) => response.writeHead(401, { 'x-error-code': 'GatedRepo' }).end();
    await expect(findEncoder('lab/tiny')).rejects.toThrow(/it is gated.*HF_TOKEN/);
  });
});

describe("the cache of the Hub's own client", () => {
  function share(root, { commit = COMMIT, files = ENCODER_FILES } = {}) {
    const folder = join(root, 'models--lab--tiny');
    for (const part of ['blobs', 'refs', `snapshots/${commit}`])
      mkdirSync(join(folder, part), { recursive: true });
    writeFileSync(join(folder, 'refs/main'), commit);
    for (const file of files) {
      const blob = (file === WEIGHTS ? sha256 : gitBlob)(contentOf(file));
      writeFileSync(join(folder, 'blobs', blob), contentOf(file));
      symlinkSync(`../../blobs/${blob}`, join(folder, 'snapshots', commit, file));
    }
  }

  it.each([
    ['XDG_CACHE_HOME', 'huggingface/hub'],
    ['HF_HOME', 'hub'],
    ['HF_HUB_CACHE', ''],
    ['HUGGINGFACE_HUB_CACHE', ''],
  ])('is found through %s', async (variable, below) => {
    vi.stubEnv('HOME', cache);
    vi.stubEnv(variable, variable === 'XDG_CACHE_HOME' ? join(cache, 'shared') : '~/shared');
    share(join(cache, 'shared', below));
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
    expect(hub.downloads).toEqual([]);
  });

  it("gives what it has of an older commit, for the Hub's newest", async () => {
    share(join(cache, 'huggingface/hub'), { commit: PULL, files: ['config.json', WEIGHTS] });
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
    expect(hub.downloads).toEqual(['tokenizer.json']);
  });

  it('serves at once when the Hub is down', async () => {
    share(join(cache, 'huggingface/hub'), { commit: PULL });
    hub.interceptAll = (_, response) => response.writeHead(503).end();
    expect(await recordOf('lab/tiny')).toEqual({ ...RECORD, revision: PULL });
    expect(hub.requests).toHaveLength(1);
  });

  it.each([
    ['HF_HUB_OFFLINE', '1'],
    ['HF_HUB_OFFLINE', 'True'],
    ['TRANSFORMERS_OFFLINE', 'on'],
  ])('is all that there is with %s=%s', async (variable, value) => {
    vi.stubEnv(variable, value);
    for (const name of ['lab/tiny', `lab/tiny@${COMMIT}`])
      await expect(findEncoder(name)).rejects.toThrow(`${variable} forbids a download`);
    share(join(cache, 'huggingface/hub'));
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
    expect(hub.requests).toHaveLength(0);
  });

  it('is not all that there is with HF_HUB_OFFLINE=0', async () => {
    vi.stubEnv('HF_HUB_OFFLINE', '0');
    expect(await recordOf('lab/tiny')).toEqual(RECORD);
  });
});
