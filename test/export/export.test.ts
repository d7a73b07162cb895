import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { doubleArray } from '../../src/export/double-array.js';
import { checkExport, exportModel } from '../../src/export/export.js';
import { shellPath } from '../../src/export/target.js';
import { normaliseSurface } from '../../src/features/sets/cabocha/words.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN } from '../support/cli.js';
import { dev, scratch, shell, trained } from './support.js';

describe('a model that the target cannot run', () => {
  it.each([
    ['cabocha', {}, 'kakari train CORPUS --for cabocha -o MODEL'],
    ['cabocha', { algorithm: 'shift-reduce', features: 'cabocha', degree: 3 }, 'at degree 3'],
    ['cabocha', { algorithm: 'tournament', features: 'cabocha', degree: 2 }, 'not tournament'],
    ['cabocha', { algorithm: 'shift-reduce', features: 'jdepp', degree: 2 }, 'with jdepp features'],
    ['jdepp', { algorithm: 'all-pairs' }, 'kakari train CORPUS --for jdepp --algorithm all-pairs -o MODEL'],
    ['jdepp', { features: 'jdepp', dynamic: [] }, 'dynamic features'],
    ['jdepp', { features: 'jdepp', retokenize: true }, 'JUMAN'],
    ['libsvm', { algorithm: 'committee' }, 'kakari train CORPUS'],
  ] as const)('is refused by %s: %o', (target, options, message) => {
    expect(() => checkExport(resolveSettings(structuredClone(options) as never), target)).toThrow(message);
  });

  it('is not trained for it', () => {
    expect(() => resolveSettings({ for: 'cabocha', degree: 3 })).toThrow('CaboCha runs only');
    expect(() => resolveSettings({ for: 'jdepp', features: 'rich' })).toThrow('only jdepp features');
  });
});

describe('the CaboCha text model', () => {
  it('numbers just the features of its support vectors, the commonest first', async () => {
    const path = join(scratch(), 'dep.txt');
    await exportModel(await trained({ for: 'cabocha' }), 'cabocha', path);
    const sections = readFileSync(path, 'utf8').trimEnd().split('\n\n');
    const [header, dictionary, support] = sections.map((section) => section.split('\n'));
    expect(header).toEqual(['bias: 0.000000', 'charset: UTF8', 'degree: 2', 'posset: JUMAN', 'type: dep']);
    dictionary.forEach((line, id) => expect(line).toMatch(new RegExp(`^${id} \\w+:[^ ]*$`)));
    const counts = dictionary.map(() => 0);
    for (const line of support) for (const id of line.split(' ').slice(1)) counts[Number(id)]++;
    expect(counts).toHaveLength(dictionary.length);
    expect(counts).toEqual(counts.toSorted((a, b) => b - a));
    expect(counts.at(-1)).toBeGreaterThan(0);
  });

  it.each([
    ['ＡＢ１２（）', 'AB12()'],
    ['，．／［］①㈱', '，．／［］①㈱'],
    ['ｶﾞﾊﾟｱﾞ｡', 'ガパア゛｡'],
    ['a b　￥―', 'a___b___\\-'],
  ])('spells %s as %s', (surface, normal) => expect(normaliseSurface(surface)).toBe(normal));
});

describe('the J.DepP folder', async () => {
  const model = await trained({ for: 'jdepp', size: 40 });

  it('replaces an earlier export, with the caches that would outlive it', async () => {
    const parent = scratch();
    const folder = join(parent, 'model');
    const { files } = await exportModel(model, 'jdepp', folder);
    expect(files).toEqual(
      expect.arrayContaining(['dic.utf8', 'chunk', 'depnd.p0'].map((name) => join(folder, name))),
    );
    writeFileSync(join(folder, 'depnd.p0.sigmoid'), '');
    await exportModel(model, 'jdepp', folder);
    expect(readdirSync(folder).map((name) => join(folder, name))).toEqual(files.toSorted());
    expect(readdirSync(parent)).toEqual(['model']);
  });

  it('never replaces a model that J.DepP trained, a note, or a file', async () => {
    const [theirs, annotated, file] = ['theirs', 'annotated', 'file'].map((name) => join(scratch(), name));
    mkdirSync(theirs);
    await exportModel(model, 'jdepp', annotated);
    const precious = [join(theirs, 'depnd.p0'), join(annotated, 'notes.md'), file];
    for (const path of precious) writeFileSync(path, 'mine');
    await expect(exportModel(model, 'jdepp', theirs)).rejects.toThrow('holds depnd.p0');
    await expect(exportModel(model, 'jdepp', annotated)).rejects.toThrow('holds notes.md');
    await expect(exportModel(model, 'jdepp', file)).rejects.toThrow('not a folder');
    for (const path of precious) expect(readFileSync(path, 'utf8')).toBe('mine');
  });

  it('warns of a beam, and refuses examples and other tag sets', async () => {
    const folder = scratch();
    const wide = { ...model, settings: { ...model.settings, beam: 5 } };
    expect((await exportModel(wide, 'jdepp', folder)).warnings[0]).toContain('--beam 1');
    await expect(exportModel(model, 'jdepp', folder, { examples: dev.sentences })).rejects.toThrow(
      'no examples',
    );
    await expect(exportModel({ ...model, tagSet: 'unidic' }, 'jdepp', folder)).rejects.toThrow('UniDic');
  });

  it('has a trie that finds each key and nothing else', () => {
    function find(nodes: Int32Array, key: string) {
      let node = 0;
      for (const byte of [...Buffer.from(key), 0]) {
        if (nodes[2 * node] >= 0) return byte === 0 ? nodes[2 * node] : -1;
        const child = ~nodes[2 * node] ^ byte;
        if (nodes[2 * child + 1] !== node) return -1;
        node = child;
      }
      return nodes[2 * node];
    }
    const word = fc.string({ unit: fc.constantFrom(...'aがか猫𠮷'), minLength: 1, maxLength: 5 });
    const keys = fc.uniqueArray(word, { minLength: 1, maxLength: 400, size: 'max' });
    const property = fc.property(keys, fc.array(word), (keys, others) => {
      const nodes = doubleArray(keys);
      const asked = [...keys, ...others];
      expect(asked.map((key) => find(nodes, key))).toEqual(asked.map((key) => keys.indexOf(key)));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

it.each(['模型/a.txt', "it's", 'a b;$(c)`d`*', '~', 'a\nb'])(
  'a printed command keeps the path %j whole',
  (path) => {
    expect(shell(`printf %s ${shellPath(path)}`, '.')).toBe(path);
  },
);

it('trains, exports and refuses from the command line', () => {
  const cwd = scratch();
  const run = (line: string, ...more: string[]) => kakari([...line.split(' '), ...more], { cwd });
  expect(run('train --for cabocha -o m', SAMPLE_TRAIN).status).toBe(0);
  expect(run('export m --to cabocha -o dep.txt').stdout).toContain('-s 0 -n 0 dep.txt dep.txt.bin\n');

  const { files, commands } = JSON.parse(
    run('export m --to libsvm -o svm --json --examples', SAMPLE_DEV).stdout,
  );
  expect(files).toEqual(['svm', 'svm.features', 'svm.examples']);
  expect(shell(commands[0], cwd)).toMatch(/^Accuracy = [89]\d/m);

  const refused = run('export m --to jdepp -o folder');
  expect(refused).toMatchObject({ status: 1, stdout: '' });
  expect(refused.stderr).toMatch(/^kakari: J.DepP .*`kakari train CORPUS --for jdepp .*\n$/);
  expect(readdirSync(cwd)).not.toContain('folder');
});
