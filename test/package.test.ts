/* The packages as a stranger gets them: a fresh clone, the tarballs and a git URL. These reach the npm registry. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packageFile } from '../src/base/files.js';
import { scratchFolder } from './support/cli.js';
import { blocks } from './support/pages.js';
import { cleanEnvironment, startRedis } from './support/service.js';

const ROOT = packageFile('.');
const folder = scratchFolder();
const clone = join(folder, 'clone');
const redis = await startRedis(join(folder, 'redis'));
afterAll(() => redis.stop());
const SLOW = 900_000;

/** Runs a script in a folder, as a user would: with its `kakari`, and nothing that the outer npm set. */
async function shell(cwd, script, more = {}) {
  const inherited = process.env.PATH.split(delimiter).filter((path) => !path.includes('node_modules'));
  const PATH = [join(cwd, 'node_modules/.bin'), ...inherited].join(delimiter);
  const env = cleanEnvironment({
    PATH,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    ...more,
  });
  for (const name of ['INIT_CWD', 'npm_config_local_prefix', 'NODE_ENV']) delete env[name];
  const guarded = `trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n${script}`;
  return (
    await promisify(execFile)('bash', ['-eo', 'pipefail', '-c', guarded], { cwd, env, maxBuffer: 2 ** 26 })
  ).stdout;
}

function emptyProject(name) {
  const project = join(folder, name);
  mkdirSync(project);
  return project;
}

async function install(name, source, environment) {
  const project = emptyProject(name);
  await shell(project, `npm init -y && npm install ${source}`, environment);
  return project;
}

/** Runs a command that ends by printing a tarball's name. */
async function pack(command) {
  return join(clone, (await shell(clone, command)).trim().split('\n').at(-1));
}

/** The blocks of both READMEs, each once and without its comments. */
function readmeBlocks(language) {
  const all = ['README.md', 'README.ja.md'].flatMap((page) => blocks(page, language));
  return [...new Set(all.map((block) => block.replace(/ +# .*/g, '')))];
}

/** Each is a command and its output. */
async function expectTranscripts(project, transcripts) {
  for (const transcript of new Set(transcripts)) {
    const [command, ...output] = transcript.split('\n');
    expect(await shell(project, command.slice(2))).toBe(output.join('\n'));
  }
}

/** Runs the examples, and checks their types and those of the `entries`. */
async function expectExamples(project, examples, entries) {
  for (const [at, example] of examples.entries()) {
    writeFileSync(join(project, `example${at}.mts`), example);
    writeFileSync(join(project, `example${at}.mjs`), example);
    expect(await shell(project, `node example${at}.mjs`)).toMatch(/飼っている|飼う|^\d/);
  }
  for (const [at, entry] of entries.entries()) {
    const wrong = `import { loadParser } from '${entry}';\n// @ts-expect-error\nawait loadParser(1);`;
    writeFileSync(join(project, `wrong${at}.mts`), wrong);
  }
  const tsc = `node ${join(ROOT, 'node_modules/typescript/bin/tsc')} --noEmit --strict --skipLibCheck --module nodenext --target es2022`;
  expect(await shell(project, `${tsc} *.mts`)).toBe('');
}

let started;
beforeAll(async () => {
  const filter = (path) =>
    !/^(node_modules|dist|build|\.git|models\/(?!README|starter|large|word-classes).*)$/.test(
      relative(ROOT, path),
    );
  cpSync(ROOT, clone, { recursive: true, filter });
  await shell(
    clone,
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test',
  );
  started = await shell(clone, 'npm start');
}, SLOW);

it('npm start installs, trains, scores and draws a tree on a fresh clone', () => {
  expect(Number(/^dependency +([\d.]+)/m.exec(started)[1])).toBeGreaterThan(85);
  expect(started).toMatch(/-D.*\n.*\nEOS/);
});

it('opens both READMEs with the same commands', () => {
  expect(readmeBlocks('sh').filter((script) => script.startsWith('npm '))).toEqual(['npm start\nnpm test\n']);
});

let tutorial;

/** The tutorial starts by installing the tarball. `npm start` has built it, and the git URL tests `prepare`. */
async function followTutorial() {
  const project = emptyProject('packed');
  const KAKARI = await pack('npm pack --silent --ignore-scripts');
  tutorial = await shell(project, blocks('docs/tutorial.md', 'sh').join(''), { KAKARI });
  return project;
}

async function installFromGit() {
  const project = await install('cloned', `git+file://${clone}`, { CC: 'no-such-compiler' });
  cpSync(join(project, 'node_modules/kakari/samples'), join(project, 'samples'), { recursive: true });
  return project;
}

describe.each([
  ['tarball', followTutorial],
  ['git URL, with no C compiler', installFromGit],
])('installed from the %s', (name, make) => {
  let project;
  beforeAll(async () => void (project = await make()), SLOW);

  if (make === followTutorial) {
    it('has a published, exported model at the end of the tutorial', async () => {
      expect(tutorial).toContain('\n買う が=母 で=店 を=傘\n');
      expect(tutorial).toMatch(/\tobj\t[^]*^\* 0 3D/m);
      expect(await shell(project, 'kakari models')).toMatch(/mine\b.*stable/);
      expect(readFileSync(join(project, 'dep.txt'), 'utf8')).toMatch(/^posset: IPA\ntype: dep$/m);
    });
  }

  it("gives the manual's trees for raw text", () =>
    expectTranscripts(project, [...readmeBlocks('console'), ...blocks('docs/cabocha.md', 'console')]));

  it("parses, trains, and runs a worker, by the READMEs' examples", async () => {
    const scripts = readmeBlocks('sh').filter((script) => !script.startsWith('npm '));
    expect(scripts.length).toBeGreaterThanOrEqual(2);
    for (const script of scripts) {
      const own = script.replace(
        'redis://127.0.0.1:6379',
        `${redis.url.replace(/\/\d*$/, '')}/${name.length % 16}`,
      );
      const output = await shell(project, own);
      expect(output).toContain('EOS');
      if (script.includes(' cv ')) expect(output).toContain('pooled');
    }
  });

  it('runs the JavaScript examples, and their types resolve', () =>
    expectExamples(project, [...readmeBlocks('js'), ...blocks('docs/library.md', 'js')], ['kakari/parser']));

  it('has the large model, and all that its encoder needs', async () => {
    expect(await shell(project, 'kakari models show large')).toContain('xlm-roberta-base');
    expect(existsSync(join(project, 'node_modules/@huggingface/tokenizers'))).toBe(true);
  });

  it('has its licences, and no CUDA binding', () => {
    expect(readdirSync(join(project, 'node_modules/kakari'))).toEqual(
      expect.arrayContaining(['LICENSE', 'NOTICE.md']),
    );
    expect(existsSync(join(project, 'node_modules/@tensorflow/tfjs-node-gpu'))).toBe(false);
    expect(existsSync(join(project, 'node_modules/.bin/cabocha'))).toBe(false);
  });
});

describe('kakari-parser, installed from its tarball', () => {
  const PAGE = 'packages/parser/README.md';
  let project;
  beforeAll(async () => void (project = await install('parser', await pack('npm run -s pack:parser'))), SLOW);

  it("runs its README's examples, and their types resolve", async () => {
    await expectExamples(project, blocks(PAGE, 'js'), ['kakari-parser', 'kakari-parser/browser']);
    expect(await shell(project, blocks(PAGE, 'sh')[0])).toMatch(/^\* 0 \dD[^]*飼う[^]*EOS\n$/);
  });

  it('reads Markdown, with no package for it', async () => {
    const program = `import { loadParser } from 'kakari-parser';
      const parser = await loadParser();
      console.log((await parser.parseAnnotated('# 題\\n\\n- [犬](a.html)だ。', { format: 'markdown' })).length);`;
    writeFileSync(join(project, 'markdown.mjs'), program);
    expect(await shell(project, 'node markdown.mjs')).toBe('2\n');
  });

  it('says where the large model is', async () => {
    const program = `import('kakari-parser').then((parser) => parser.loadParser('large')).catch(({ message }) => console.log(message))`;
    expect(await shell(project, `node -e "${program}"`)).toContain('Install "kakari"');
  });

  it('takes under 35 MB, with few other packages and its licences', async () => {
    expect(1024 * parseInt(await shell(project, 'du -sk node_modules'))).toBeLessThan(35e6);
    const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
    expect(Object.keys(packages).length).toBeLessThan(12);
    expect(readdirSync(join(project, 'node_modules/kakari-parser'))).toEqual(
      expect.arrayContaining(['LICENSE', 'LICENSES.txt', 'NOTICE.md']),
    );
  });
});

it('links only to pages and headings that exist', () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-');
  const pages = readdirSync(join(ROOT, 'docs'))
    .filter((page) => page.endsWith('.md'))
    .map((page) => `docs/${page}`);
  for (const page of ['README.md', 'README.ja.md', 'NOTICE.md', 'models/README.md', ...pages]) {
    for (const [link, path, hash] of readFileSync(join(ROOT, page), 'utf8').matchAll(
      /\]\((?!http)([^)#]*)#?([^)]*)\)/g,
    )) {
      const text = readFileSync(path ? join(ROOT, dirname(page), path) : join(ROOT, page), 'utf8');
      if (hash)
        expect(
          Array.from(text.matchAll(/^#+ (.*)/gm), ([, heading]) => anchor(heading)),
          page + link,
        ).toContain(hash);
    }
  }
});
