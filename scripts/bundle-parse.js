/* Joins the 150 modules of `kakari parse`, which Node takes longer to find and link than to run. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './set-up.js';

// The package's root is found from a module's depth, so the chunks stay in this folder.
const folder = join(ROOT, 'dist/src/cli');
const CHUNK = 'parse-chunk-';

const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: ['parse/main.js', 'parse/thread-main.js'].map((name) => join(folder, name)),
  outbase: folder,
  outdir: folder,
  allowOverwrite: true,
  chunkNames: `${CHUNK}[hash]`,
  bundle: true,
  splitting: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  charset: 'utf8',
  metafile: true,
});
for (const name of readdirSync(folder)) {
  if (name.startsWith(CHUNK) && !metafile.outputs[`dist/src/cli/${name}`]) rmSync(join(folder, name));
}
