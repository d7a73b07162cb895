import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { encodeModel, loadStarterModel } from '../../src/model/model.js';
import { Parser } from '../../src/model/parser.js';
import { Cache } from '../../starter/cache.js';
import { scorePart } from '../../starter/everyday.js';
import { checkTeacher } from '../../starter/label.js';
import { Recipe } from '../../starter/recipe.js';
import { findSources } from '../../starter/sources.js';
import { writeTinyEncoder } from '../support/encoder.js';

const folder = mkdtempSync(join(tmpdir(), 'kakari-starter-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
const starter = await loadStarterModel();

it('ships a model that cuts at least 18 of the twenty everyday sentences right', async () => {
  expect((await scorePart(starter, 'check')).cutRight).toBeGreaterThanOrEqual(18);
});

it('says which source is missing, and how to get it', () => {
  expect(() => findSources(join(folder, 'none'))).toThrow(/wac-train\.knp.*npm run starter/);
});

it('refuses a teacher that cannot parse raw text, or that learnt from a barred treebank', () => {
  expect(() => checkTeacher({ ...starter, tagSet: 'juman' })).toThrow('the teacher has JUMAN tags');
  expect(() => checkTeacher({ ...starter, classifiers: {} })).toThrow('the teacher has no chunker');
  expect(() => checkTeacher({ ...starter, corpora: [{ name: 'kwdlc-train.knp' }] })).toThrow(
    'learnt from kwdlc',
  );
  const teacher = { corpora: [{ name: 'ud-gsd-train.conllu' }] };
  expect(() => checkTeacher({ ...starter, teacher })).toThrow('learnt from ud-gsd');
  expect(() => checkTeacher(starter)).not.toThrow();
});

it('builds a model with a given teacher, drops near copies, and keeps its stages', async () => {
  mkdirSync(join(folder, 'text'));
  for (const name of ['wac-train.knp', 'kyoto-train.num'])
    copyFileSync(packageFile('samples/dev.knp'), join(folder, name));
  for (const name of ['chat', 'booking', 'captions'])
    writeFileSync(
      join(folder, `text/${name}.txt`),
      `港に船が泊まっています。\r\n\r\n今朝、財布をなくしちゃった\r\n${'古い橋の向こうの'.repeat(5)}森を歩いた。\r\n`,
    );
  vi.stubEnv('XDG_CACHE_HOME', join(folder, 'cache'));
  const encoder = writeTinyEncoder(join(folder, 'encoder'), 'bert');
  const build = async () => {
    const log = [];
    const cache = new Cache(join(folder, 'work'), (line) => log.push(line));
    return {
      log,
      model: await (await Recipe.open(findSources(folder), cache)).build({ teacher: starter, encoder }),
    };
  };
  const first = await build();
  const counts = Object.fromEntries(first.model.corpora.map(({ name, sentences }) => [name, sentences]));
  expect(counts).toMatchObject({ chat: 2, long: 3 });
  const parser = await Parser.open(first.model, { threads: 1 });
  expect(parser.parse('港に船が泊まっています。')[0].bunsetsu.map(({ head }) => head)).toEqual([2, 2, -1]);
  parser.close();

  const second = await build();
  expect(second.log).toEqual(first.log.map((line) => line.replace(/made in.*/, 'kept from an earlier run')));
  expect(Buffer.compare(encodeModel(second.model), encodeModel(first.model))).toBe(0);
}, 240_000);
