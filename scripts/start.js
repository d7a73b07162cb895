/* `npm start [-- CORPUS...]`: trains on most of a treebank, scores the rest, and draws a tree. */
import { resolve } from 'node:path';
import { installAndBuild, ROOT, run } from './set-up.js';

installAndBuild();
// npm runs scripts in the package's folder; the user's paths are relative to where they stand.
run(process.execPath, [resolve(ROOT, 'dist/src/cli/demo.js'), ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD,
});
