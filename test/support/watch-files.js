/*
 * Loaded with --import into a process and its children. It notes in the file WATCH_LOG each call of
 * node:fs on a path that holds WATCH_WORD, and each use of standard input.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const { WATCH_LOG, WATCH_WORD } = process.env;
const log = fs.openSync(WATCH_LOG, 'a');
const { writeSync } = fs;
const note = (what) => writeSync(log, `${what}\n`);

function watch(owner, name) {
  const original = owner[name];
  const apply = (target, self, args) => {
    const path = typeof args[0] === 'string' || args[0] instanceof URL ? String(args[0]) : args[0];
    if (path === 0 || path === '-' || path?.includes?.(WATCH_WORD)) note(`${name} ${path}`);
    return Reflect.apply(target, self, args);
  };
  owner[name] = new Proxy(original, { apply });
}

const READERS = /^(open|read|[lf]?stat|access|exists|realpath|createReadStream|copyFile|cp)/;
for (const owner of [fs, fs.promises])
  for (const name of Object.keys(owner)) if (READERS.test(name) && owner[name]) watch(owner, name);
syncBuiltinESMExports();

if (isMainThread) {
  // Importing node:process touches process.stdin, so only reading it counts.
  const { stdin } = process;
  for (const name of ['read', 'resume']) {
    const original = stdin[name];
    stdin[name] = (...args) => (note(`stdin ${name}`), original.apply(stdin, args));
  }
}
