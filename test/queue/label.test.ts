/* A labelling must give the bytes that `kakari parse` does, however it is cut and whatever befalls it. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { INPUT_FORMATS } from '../../src/formats/io/reading/read-sentences.js';
import { OUTPUT_FORMATS } from '../../src/formats/io/writing/output-formats.js';
import {
  loadParser,
  openService,
  readSentences,
  saveModel,
  startServer,
  train,
  writerFor,
} from '../../src/index.js';
import { textOf } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { runKakari, startRedis, startWorker, until } from '../support/service.js';

const scratch = scratchFolder();
const HERE = { engine: 'simd', threads: 1 };
const write = (name, content) => (writeFileSync(join(scratch, name), content), join(scratch, name));
const models = {};
let redis, queued, local, environment, treebank, lines, prose;

beforeAll(async () => {
  redis = await startRedis(join(scratch, 'redis'));
  environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: join(scratch, 'store') };
  queued = await openService({ redis: redis.url, store: environment.KAKARI_STORE });
  local = await openService({ redis: '', store: queued.store });
  await local.startWorker(HERE);
  for (const [name, retokenize] of [
    ['raw', true],
    ['juman', false],
  ]) {
    models[name] = await train(SAMPLE_TRAIN, { retokenize, degree: 2, compile: true }, HERE);
    await queued.store.models.publish(name, models[name]);
  }
  treebank = [];
  for await (const batch of readSentences(SAMPLE_DEV)) treebank.push(...batch);
  lines = treebank.map((sentence) => textOf(sentence));
  prose = write('prose.txt', `${lines.join('\n')}\n\n${lines[0]}${lines[1]}\n`);
});

afterAll(async () => {
  await Promise.all([queued.close(), local.close()]);
  await redis.stop();
});

const kakari = (...args) => runKakari(args, environment, { cwd: scratch });
const labelsOf = async (service, id) => String(await buffer(await service.labels(id)));

/** One reader and one writer over all the input. */
async function parsedWhole(sources, model, { input: format, output, kBest, ...options }) {
  const parser = await loadParser(models[model], HERE);
  const writer = writerFor(output, options);
  let text = writer.open;
  for await (const batch of readSentences(sources, { format, ...options, model: models[model] }))
    text += writer.batch(kBest ? parser.kBest(batch, kBest) : parser.parseSentences(batch));
  return text + writer.close;
}

/** Gives the number of shards. */
async function expectAsParsed(sources, model, parse, shardBytes = 500) {
  const run = await local.wait(
    (await local.submit({ kind: 'label', corpus: sources, model, parse, shardBytes })).id,
  );
  expect(run.error).toBeUndefined();
  expect(await labelsOf(local, run.id)).toBe(await parsedWhole(sources, model, parse));
  return run.jobCount - 1;
}

it.each(OUTPUT_FORMATS)('writes %s as one writer would', async (output) => {
  const shards = await expectAsParsed([prose, prose], 'raw', { output, kBest: 2 }, 1000);
  expect(shards > 2).toBe(output !== 'svg');
  await expectAsParsed([SAMPLE_DEV], 'juman', { output, comments: true }, 6000);
});

it.each([
  { output: 'bunsetsu', separator: ' / ' },
  { output: 'json', syntax: true },
])('passes %j to the writers of its shards', (parse) => expectAsParsed([prose], 'raw', parse, 1000));

it('refuses an option of another output format before any shard runs', async () => {
  const spec = { kind: 'label', corpus: [prose], model: 'raw', parse: { output: 'knp', separator: '/' } };
  await expect(local.submit(spec)).rejects.toThrow(/option of bunsetsu output/);
});

describe('cuts input only where a new reader can start', () => {
  const written = (format, options, sentences = treebank) =>
    String(writerFor(format, options).batch(sentences));
  const bare = () => treebank.map(({ id, document, ...sentence }) => ({ ...sentence, bunsetsu: [] }));
  const rows = (row) => lines.map(row).join('');
  const FILES = {
    cabocha: () => ['juman', written('cabocha', { comments: true })],
    mecab: () => ['juman', written('mecab')],
    'cabocha-xml': () => ['juman', `<all>\n${written('cabocha-xml', { comments: true })}</all>\n`],
    knp: () => ['juman', written('knp').replace(/^# S-ID.*[24]\n/gm, '')],
    juman: () => ['juman', written('knp', {}, bare()).replace(/^# S-ID.*\n/gm, '')],
    conllu: () => ['juman', written('conllu').replace(/^# newdoc.*[13]$/gm, '# newdoc')],
    json: () => ['juman', written('json')],
    chasen: () => [
      'raw',
      '猫\tネコ\t猫\t名詞-一般\t\t\nだ\tダ\tだ\t助動詞\t特殊・ダ\t基本形\nEOS\n'.repeat(30),
    ],
    sudachi: () => [
      'raw',
      '走っ\t動詞,一般,*,*,五段-ラ行,連用形-促音便\t走る\nEOS\n'.repeat(30),
      { retokenize: true },
    ],
    text: () => [
      'raw',
      rows((line, at) => `${line.slice(0, 5)}\n${line.slice(5)}\n${at % 3 ? '' : '\n'}`),
      { split: 'paragraphs' },
    ],
    jsonl: () => ['raw', rows((body, id) => `${JSON.stringify({ id, body })}\n`), { field: 'body' }],
    csv: () => ['raw', `id,text\n${rows((line, at) => `${at},"${line}\n""${line}"",\n${line}"\n`)}`],
    tsv: () => ['raw', rows((line, at) => `${at}\t${line}\n`), { field: '2' }],
    srt: () => [
      'raw',
      rows((line, at) => `${at + 1}\n00:00:01,000 --> 00:00:02,000\n<i>${line}</i>\n${line}\n\n`),
    ],
    vtt: () => ['raw', `WEBVTT\n\n${rows((line) => `00:01.000 --> 00:02.000\n${line}\n${line}\n\n`)}`],
    markdown: () => [
      'raw',
      rows((line) => `# 題\n\n**${line}**\n\n\`\`\`\ncode\n\nmore\n\`\`\`\n\n- ${line}\n\n`),
      { input: 'markdown' },
    ],
  };

  it.each(INPUT_FORMATS)('in %s', async (format) => {
    const [model, content, options] = FILES[format]();
    const path = write(`${format}.txt`, content);
    const shardBytes = Buffer.byteLength(content) >> 2;
    if (options?.retokenize) {
      const args = [path, '-m', model, '--retokenize', '--output', 'knp'];
      const { id } = await local.submit({
        kind: 'label',
        corpus: path,
        model,
        parse: { ...options, output: 'knp' },
        shardBytes,
      });
      expect((await local.wait(id)).jobCount).toBeGreaterThan(2);
      expect(await labelsOf(local, id)).toBe((await kakari('parse', ...args)).stdout);
      return;
    }
    for (const output of ['json', 'conllu'])
      expect(await expectAsParsed([path], model, { ...options, output }, shardBytes)).toBeGreaterThan(1);
  });

  it('and leaves whole what it cannot cut', async () => {
    const array = write(
      'array.json',
      JSON.stringify(
        lines.map((text) => ({ text })),
        null,
        1,
      ),
    );
    expect(await expectAsParsed([array], 'raw', { output: 'json' })).toBe(1);
    expect(await expectAsParsed([write('empty.txt', '')], 'raw', { output: 'knp' })).toBe(1);
  });

  it("and groups a folder's small files, passing over those that are no treebank", async () => {
    mkdirSync(join(scratch, 'tree'));
    treebank.forEach((sentence, at) => write(`tree/${at}.knp`, writerFor('knp').sentence(sentence)));
    write('tree/1.notes', 'メモです。\n');
    write('tree/2.png', Buffer.of(0x89, 0x50, 0, 0, 0xff, 0xfe, 0xff));
    const shards = await expectAsParsed([join(scratch, 'tree')], 'juman', { output: 'json' }, 5000);
    expect(shards).toBeGreaterThan(2);
    expect(shards).toBeLessThan(10);
  });
});

it('refuses what cannot work before it queues it', async () => {
  const submit = (request) =>
    local.submit({ kind: 'label', corpus: prose, shardBytes: 500, model: 'raw', ...request });
  await expect(submit({ model: 'juman' })).rejects.toThrow(/raw text gets IPADIC tags, but juman@1/);
  await expect(submit({ model: 'absent' })).rejects.toThrow(/has no model absent/);
  await expect(submit({ folds: 2 })).rejects.toThrow(/a label run takes no folds/);
  await expect(submit({ kind: 'train' })).rejects.toThrow(/a train run takes no/);
  await expect(submit({ corpus: { stored: 'absent' } })).rejects.toThrow(/has no text absent/);
});

it("fails with the file's own line, and a retry redoes only that shard", async () => {
  const knp = readFileSync(SAMPLE_DEV, 'utf8');
  const path = write('flawed.knp', `${knp}not a morpheme\nEOS\n`);
  const { id } = await local.submit({ kind: 'label', corpus: path, model: 'juman', shardBytes: 8000 });
  expect((await local.wait(id)).error).toContain(`shard 3 failed: ${path}:${knp.split('\n').length}: `);
  await expect(local.labels(id)).rejects.toThrow(/is failed/);
  await local.retry(id);
  expect((await local.wait(id)).jobs.map(({ starts }) => starts)).toEqual([1, 1, 2, 2]);
});

it('outlasts a killed worker, a cancel and a retry, through Redis and from the command line', async () => {
  const path = write('long.txt.gz', gzipSync(`${lines.join('\r\n')}\r\n`.repeat(400)));
  const args = [
    path,
    '-m',
    'raw',
    '--output',
    'knp',
    '--user-dictionary',
    write('words.csv', `${lines[0].slice(0, 4)},名詞,ゴ\n`),
  ];
  const id = (await kakari('submit', 'label', ...args, '--shard-size', '0.01')).stdout.trim();
  const first = await startWorker(environment, '--lock-seconds', '2');
  await until(() => first.events('completed').length > 0);
  await queued.cancel(id);
  await until(async () => (await queued.workers()).every(({ run }) => !run));
  const { state, done, jobs } = await queued.run(id);
  expect([state, done > 0 && done < 1]).toEqual(['cancelled', true]);

  const before = first.events('solving').length;
  await queued.retry(id);
  await until(() => first.events('solving').length > before);
  await first.stop('SIGKILL');
  const second = await startWorker(environment, '--lock-seconds', '2');
  const [watched, parsed] = await Promise.all([
    kakari('watch', id, '-o', 'labels.knp'),
    kakari('parse', ...args),
  ]);
  expect(watched).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/Labelled 10,000 sentences/),
  });
  expect(readFileSync(join(scratch, 'labels.knp'), 'utf8') === parsed.stdout).toBe(true);
  expect(parsed.stdout).toContain(`\n${lines[0].slice(0, 4)} `);
  expect(second.events('completed').length).toBeGreaterThan(1);
  const finished = jobs.filter((job) => job.state === 'completed').map((job) => job.id);
  expect((await queued.run(id)).jobs.filter((job) => finished.includes(job.id) && job.starts > 1)).toEqual(
    [],
  );

  rmSync(join(queued.store.location, 'runs', id, 'labels', 'shard-2'));
  expect(await kakari('watch', id, '-o', 'broken.knp')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/shard-2: it is not in the store/),
  });
  expect(existsSync(join(scratch, 'broken.knp'))).toBe(false);
});

it('runs with no Redis, on a stored text and a model file, and leaves no output behind', async () => {
  const here = (...args) => runKakari([...args, '--store', 'own'], {}, { cwd: scratch });
  await saveModel(models.raw, join(scratch, 'raw.kakari'));
  expect((await here('submit', 'text', prose, '--name', 'news')).stdout).toBe(
    'Stored 27 lines as store:news.\n',
  );
  const { stdout } = await here('submit', 'label', 'store:news', '-m', 'raw.kakari', '--wait');
  expect(stdout).toBe(await parsedWhole([prose], 'raw', { output: 'tree' }));
  expect(readdirSync(join(scratch, 'own/runs'))).toEqual([]);
});

it('is driven over HTTP, with the starter model by default', async () => {
  const server = await startServer(local, { port: 0, limits: { uploadBytes: 5000 } });
  const call = (path, method, body, headers) => fetch(`${server.url}/api/${path}`, { method, body, headers });
  try {
    const text = readFileSync(prose, 'utf8');
    expect(await (await call('texts?name=chat', 'POST', gzipSync(text))).json()).toMatchObject({
      source: 'chat',
      lines: 27,
    });
    expect(await (await call('texts/chat')).text()).toBe(text);
    expect(
      (await (await call('texts?name=big', 'POST', gzipSync('あ\n'.repeat(50_000)))).json()).error,
    ).toMatch(/^big: unpacked, it is past the limit/);
    const spec = JSON.stringify({
      kind: 'label',
      corpus: 'chat',
      parse: { output: 'text' },
      shardBytes: 1000,
    });
    const { id } = await (await call('runs', 'POST', spec, { 'Content-Type': 'application/json' })).json();
    expect(await local.wait(id)).toMatchObject({
      spec: { model: 'starter@1' },
      result: { labelled: { sentences: 28 } },
    });
    expect(await (await call(`runs/${id}/labels`)).text()).toBe(
      text.replace(lines[0] + lines[1], `${lines[0]}\n${lines[1]}`),
    );
    expect((await call('texts/chat', 'DELETE')).status).toBe(200);
    expect((await call('texts/chat')).status).toBe(404);
  } finally {
    await server.close();
  }
});
