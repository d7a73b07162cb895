/* Bundles compiled code for a browser, with src/browser in place of the modules that need Node. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../set-up.js';

/** @type {(path: string) => string} */
const compiled = (path) => join(ROOT, 'dist/src', path);

const REPLACEMENTS = new Map([
  [compiled('base/platform.js'), compiled('browser/platform.js')],
  [compiled('encoder/scorers.js'), compiled('browser/scorers.js')],
  [compiled('engines/simd/threads.js'), compiled('browser/threads.js')],
  [compiled('formats/io/input/files.js'), compiled('browser/input-files.js')],
  [compiled('text/dictionary/dictionary-files.js'), compiled('browser/dictionary-files.js')],
]);

/** @type {import('esbuild').Plugin} */
const withoutNode = {
  name: 'without-node',
  setup({ onResolve }) {
    onResolve({ filter: /^node:buffer$/ }, () => ({ path: compiled('browser/buffer.js') }));
    // Saving and training share files with parsing. Their imports go when their code does.
    onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false }));
    onResolve({ filter: /^\./ }, ({ path, resolveDir, importer }) => {
      if (!importer.startsWith(compiled(''))) return undefined;
      const wanted = resolve(resolveDir, path);
      const replacement = REPLACEMENTS.get(wanted);
      return { path: replacement && replacement !== importer ? replacement : wanted, sideEffects: false };
    });
  },
};

/**
 * @param {string} name A package in node_modules.
 * @returns {string}
 */
export function licenceOf(name) {
  const folder = join(ROOT, 'node_modules', name);
  const [file] = readdirSync(folder).filter((each) => /^licen[cs]e/i.test(each));
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

/**
 * @param {string} entry A path in dist/src.
 * @param {'esm' | 'iife'} format
 * @returns {Promise<{ code: string, licences: string[] }>} With the licences of the packages in it.
 */
export async function bundle(entry, format) {
  const wasm = ['kernel', 'learners'].map((name) => [
    name,
    readFileSync(join(ROOT, `dist/${name}.wasm`), 'base64'),
  ]);
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [compiled(entry)],
    bundle: true,
    format,
    target: 'es2022',
    charset: 'utf8',
    // Without it, the Markdown reader's packages would need a `document`.
    conditions: ['worker', 'module'],
    inject: [compiled('browser/buffer.js')],
    define: {
      WASM_MODULES: JSON.stringify(Object.fromEntries(wasm)),
      WORD_CLASSES: JSON.stringify(readFileSync(join(ROOT, 'models/word-classes.csv'), 'utf8')),
    },
    plugins: [withoutNode],
    // The demo gives every address itself.
    logOverride: { 'empty-import-meta': 'silent' },
    metafile: true,
    write: false,
  });
  const code = outputFiles[0].text;
  const leftOver = /(["']node:|\bprocess\.(env|std|plat|arch)).{0,80}/.exec(code);
  if (leftOver) throw new Error(`${entry} needs Node, so src/browser must replace more: ${leftOver[0]}`);
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
  );
  return { code, licences: [...new Set(packages)].map(licenceOf) };
}
