/* Lays out the package kakari-parser, from a finished build. */
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../set-up.js';
import { bundle, licenceOf } from './bundle.js';

/** @type {(path: string) => any} */
const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));

/** All that it may depend on: they are small, and none belongs to the service. */
const DEPENDENCIES = ['commander', 'htmlparser2'];

/**
 * The files that these import, directly or not, and themselves. Declarations lead to declarations.
 * @param {string[]} entries
 * @returns {Set<string>}
 */
function reachable(entries) {
  const files = new Set(entries.map((entry) => posix.normalize(entry)));
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(join(ROOT, file), 'utf8')).importedFiles) {
      if (fileName.startsWith('node:') || DEPENDENCIES.includes(fileName)) continue;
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
  const compiled = new URL('../../dist/src/text/', import.meta.url);
  const { DICTIONARY_FILES } = await import(`${compiled}dictionary.js`);
  const { dictionaryFolder } = await import(`${compiled}dictionary-files.js`);
  /** @type {string[]} */
  const names = DICTIONARY_FILES;
  return new Map(names.map((name) => [`${name}.dat.gz`, join(dictionaryFolder(), `${name}.dat.gz`)]));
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
  const data = ['models/starter.kakari', 'models/README.md', 'LICENSE', 'NOTICE.md'];
  const bundled = await bundle('browser/parser.js', 'esm');

  rmSync(folder, { recursive: true, force: true });
  for (const path of [...code, ...kernels.map((name) => `dist/${name}`), ...data]) {
    cpSync(join(ROOT, path), join(folder, path));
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
