/* Runs the examples of docs/python.md. KAKARI_PYTHON names a Python that must have spaCy and udtools. */
import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { openService, startServer } from '../../src/index.js';
import { CLI, kakari, scratchFolder } from '../support/cli.js';
import { blocks } from '../support/pages.js';

const PYTHON = process.env.KAKARI_PYTHON ?? 'python3';
const folder = scratchFolder();
writeFileSync(join(folder, 'kakari'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, {
  mode: 0o755,
});
const env = { ...process.env, PATH: folder + delimiter + process.env.PATH, PYTHONUTF8: '1', no_proxy: '*' };

function needModule(test, name) {
  if (process.env.KAKARI_PYTHON) return;
  const { status } = spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec("${name}")`]);
  if (status === 0) return;
  const reason = status === null ? `there is no ${PYTHON}` : `${PYTHON} has no ${name}`;
  console.log(`Skipped "${test.task.name}": ${reason}`);
  test.skip(reason);
}

const python = async (code, ...args) =>
  (await promisify(execFile)(PYTHON, ['-c', code, ...args], { env })).stdout;

const outputs = blocks('docs/python.md', 'text');
const examples = blocks('docs/python.md', 'python').map((code, at) => ({ code, output: outputs[at] }));
const [once, pipe, http, offsets, spacy] = examples;

it('has a test for each example', () => expect([examples.length, outputs.length]).toEqual([5, 5]));

it.for(Object.entries({ once, offsets }))('runs the example "%s"', async ([, { code, output }], test) => {
  needModule(test, 'json');
  expect(await python(code)).toBe(output);
});

it('answers each request over a pipe, however large or odd, and says when the parser has stopped', async (test) => {
  needModule(test, 'json');
  const more = `
    for text in ["猫が走る。" * 2500, " \\n\\n", "EOS", '{"done": true}', "犬\\u2028猫\\x85鳥\\ud800"]:
        print(len(kakari.parse(text)))
    try:
        kakari.parse("「" + "あ" * 30000 + "」" + "猫、" * 20000)
    except RuntimeError as error:
        print(error)`;
  expect(await python(pipe.code + more)).toMatch(
    new RegExp(`^${pipe.output.replace(/[[\]]/g, '\\$&')}2500\n0\n1\n1\n[123]\nkakari has stopped`),
  );
});

it('calls the HTTP API', async (test) => {
  needModule(test, 'json');
  const service = await openService({ redis: '', store: join(folder, 'store') });
  const server = await startServer(service, { port: 0 });
  onTestFinished(() => server.close().then(() => service.close()));
  const refused = `
try:
    parse("猫", output="knp", separator="/")
except RuntimeError as error:
    print(error)`;
  const output = await python(http.code.replace('http://127.0.0.1:7380', server.url) + refused);
  expect(output).toContain(`${http.output}"separator" is an option of bunsetsu output`);
});

it('loads CoNLL-U into spaCy', async (test) => {
  needModule(test, 'spacy');
  expect(await python(spacy.code)).toBe(spacy.output);
});

it("writes CoNLL-U that passes UD's validator", async (test) => {
  needModule(test, 'udtools');
  const input =
    '雨が降り、また、風も吹く。\n\n \n　犬が 走る。 \nか\u3099っこうに\ufa19様が来た。\n馬\x85羊\x1c#と|\t𠮷\n叩《たた》いた。\n';
  const path = join(folder, 'hard.conllu');
  writeFileSync(path, kakari(['parse', '--input', 'text', '--output', 'conllu'], { input }).stdout);
  const validate = 'import sys; from udtools.cli import main; sys.exit(main())';
  const { stderr } = await promisify(execFile)(PYTHON, [
    '-c',
    validate,
    '--lang',
    'ja',
    '--level',
    '2',
    path,
  ]);
  expect(stderr).toContain('PASSED');
});
