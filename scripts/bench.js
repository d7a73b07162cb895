/* `npm run bench`: sets up, then runs bench/main.ts from where the user stands. */
import { resolve } from 'node:path';
import { installAndBuild, ROOT, run } from './set-up.js';

installAndBuild();
const script = ['node_modules/tsx/dist/cli.mjs', 'bench/main.ts'].map((path) => resolve(ROOT, path));
run(process.execPath, [...script, ...process.argv.slice(2)], { cwd: process.env.INIT_CWD });
