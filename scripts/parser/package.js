/* Lays out the package kakari-parser, from a finished build. */
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { ROOT } from '../set-up.js';
import { bundle, licenceOf } from './bundle.js';

/** @type {(path: string) => any} */
const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));

/** All that it may depend on: they are small, and none belongs to the service. */
const DEPENDENCIES = ['commander', 'entities', 'htmlparser2'];
/** Installed, the Markdown parser would be thirty packages, so it is built into the file that imports it. */
const BUILT_IN = /^micromark/;

/** @type {(file: string) => string[]} */
const importsOf = (file) =>
  ts.preProcessFile(readFileSync(join(ROOT, file), 'utf8')).importedFiles.map(({ fileName }) => fileName);

/**
 * The files that these import, directly or not, and themselves. Declarations lead to declarations.
 * @param {string[]} entries
 * @returns {Set<string>}
 */
function reachable(entries) {
  const files = new Set(entries.map((entry) => posix.normalize(entry)));
  for (const file of files) {
    for (const fileName of importsOf(file)) {
      if (fileName.startsWith('node:') || DEPENDENCIES.includes(fileName.split('/')[0])) continue;
      if (BUILT_IN.test(fileName) && !file.endsWith('.d.ts')) continue;
      if (!fileName.startsWith('.'))
        throw new Error(`${file} imports ${fileName}, which kakari-parser must not need`);
      const path = posix.join(posix.dirname(file), fileName);
      files.add(file.endsWith('.d.ts') ? path.replace(/\.js$/, '.d.ts') : path);
    }
  }
  return files;
}

/** @returns {Promise<Map<string, string>>} Where each file of the dictionary is, by its name. */
export async function dictionaryFiles() {
  const compiled = new URL('../../dist/src/text/dictionary/', import.meta.url);
  const { DICTIONARY_FILES } = await import(`${compiled}dictionary.js`);
  const { dictionaryFile } = await import(`${compiled}dictionary-files.js`);
  /** @type {string[]} */
  const names = DICTIONARY_FILES;
  return new Map(names.map((name) => [`${name}.dat.gz`, dictionaryFile(name)]));
}

/**
 * @param {string} folder It is replaced.
 * @returns {Promise<void>}
 */
export async function layOutPackage(folder) {
  const { private: unpublished, ...manifest } = readJson('packages/parser/package.json');
  const { version, engines, keywords, dependencies: all } = readJson('package.json');
  const { '.': main, './browser': browser } = manifest.exports;
  const code = reachable([main.default, main.types, browser.types, ...Object.values(manifest.bin)]);
  const kernels = readdirSync(join(ROOT, 'dist')).filter((name) => /\.(wasm|node)$/.test(name));
  const data = [
    'models/starter.kakari',
    'models/word-classes.csv',
    'models/README.md',
    'LICENSE',
    'NOTICE.md',
  ];
  const bundled = await bundle('browser/parser.js', 'esm');

  rmSync(folder, { recursive: true, force: true });
  for (const path of [...code, ...kernels.map((name) => `dist/${name}`), ...data]) {
    cpSync(join(ROOT, path), join(folder, path));
  }
  for (const path of code) {
    const imports = importsOf(path);
    if (!imports.some((name) => BUILT_IN.test(name))) continue;
    const external = imports.filter((name) => !BUILT_IN.test(name));
    const files = { entryPoints: [join(ROOT, path)], outfile: join(folder, path) };
    await build({ ...files, absWorkingDir: ROOT, bundle: true, platform: 'node', format: 'esm', external });
  }
  for (const [name, path] of await dictionaryFiles()) cpSync(path, join(folder, 'dist/dictionary', name));
  cpSync(join(ROOT, 'packages/parser/README.md'), join(folder, 'README.md'));
  writeFileSync(join(folder, browser.default), bundled.code);
  writeFileSync(
    join(folder, 'LICENSES.txt'),
    [...bundled.licences, licenceOf('@patdx/kuromoji')].join('\n\n'),
  );
  const dependencies = Object.fromEntries(DEPENDENCIES.map((name) => [name, all[name]]));
  const complete = { name: manifest.name, version, ...manifest, engines, keywords, dependencies };
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(complete, null, 2)}\n`);
}
