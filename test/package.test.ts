/* The package as a stranger gets it: a fresh clone, the tarball and a git URL. These reach the npm registry. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packageFile } from '../src/base/files.js';
import { scratchFolder } from './support/cli.js';
import { cleanEnvironment, startRedis } from './support/service.js';

const ROOT = packageFile('.');
const folder = scratchFolder();
const clone = join(folder, 'clone');
const redis = await startRedis(join(folder, 'redis'));
afterAll(() => redis.stop());
const SLOW = 400_000;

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

function blocks(page, language) {
  const found = readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return [...found].filter(([, own]) => own === language).map(([, , text]) => text);
}

async function install(name, source, environment) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await shell(project, `npm install ${source}`, environment);
  cpSync(join(project, 'node_modules/kakari/samples'), join(project, 'samples'), { recursive: true });
  return project;
}

let started;
beforeAll(async () => {
  const filter = (path) =>
    !/^(node_modules|dist|\.git|models\/(?!README|starter).*)$/.test(relative(ROOT, path));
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

describe.each([
  [
    'tarball',
    async () =>
      install('packed', join(clone, (await shell(clone, 'npm pack --silent')).trim().split('\n').at(-1))),
  ],
  ['git URL, with no C compiler', () => install('cloned', `git+file://${clone}`, { CC: 'no-such-compiler' })],
])('installed from the %s', (name, make) => {
  let project;
  beforeAll(async () => void (project = await make()), SLOW);

  it("gives the README's tree for raw text", async () => {
    const [command, ...output] = blocks('README.md', 'console')[0].split('\n');
    expect(await shell(project, command.slice(2))).toBe(output.join('\n'));
  });

  it("trains, and runs a worker, by the README's examples", async () => {
    const scripts = blocks('README.md', 'sh').filter((script) => !script.startsWith('npm '));
    expect(scripts).toHaveLength(2);
    for (const script of scripts) {
      const own = script.replace(
        'redis://127.0.0.1:6379',
        `${redis.url.replace(/\/\d*$/, '')}/${name.length % 16}`,
      );
      expect(await shell(project, own)).toMatch(/pooled[^]*EOS|EOS[^]*pooled/);
    }
  });

  it('runs the JavaScript examples, and their types resolve', async () => {
    const examples = [...blocks('README.md', 'js'), ...blocks('docs/library.md', 'js')];
    for (const [at, example] of examples.entries()) {
      writeFileSync(join(project, `example${at}.ts`), example);
      writeFileSync(join(project, `example${at}.js`), example);
      expect(await shell(project, `node example${at}.js`)).toMatch(/飼っている|^\d/);
    }
    writeFileSync(
      join(project, 'wrong.ts'),
      "import { loadParser } from 'kakari/parser';\n// @ts-expect-error\nawait loadParser(1);",
    );
    const tsc = `node ${join(ROOT, 'node_modules/typescript/bin/tsc')} --noEmit --strict --skipLibCheck --module nodenext --target es2022`;
    expect(await shell(project, `${tsc} *.ts`)).toBe('');
  });

  it('has its licences, and no CUDA binding', () => {
    expect(readdirSync(join(project, 'node_modules/kakari'))).toEqual(
      expect.arrayContaining(['LICENSE', 'NOTICE.md']),
    );
    expect(existsSync(join(project, 'node_modules/@tensorflow/tfjs-node-gpu'))).toBe(false);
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
  for (const page of ['README.md', 'NOTICE.md', 'models/README.md', ...pages]) {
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
