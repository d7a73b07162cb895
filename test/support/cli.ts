import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { packageFile } from '../../src/base/files.js';

export const CLI = packageFile('dist/src/cli/main.js');
export const SAMPLE_TRAIN = packageFile('samples/train.knp');
export const SAMPLE_DEV = packageFile('samples/dev.knp');

/** Runs the built command to its end. */
export function kakari(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 2 ** 30, ...options });
}

/** Starts the built command. `output` fills as it runs, and `ended` gives its exit code. */
export function startKakari(args, { through = [], ...options } = {}) {
  const [program, ...rest] = [...through, process.execPath, CLI, ...args];
  return capture(spawn(program, rest, options));
}

export function capture(child) {
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, ended: new Promise((resolve) => child.on('close', resolve)) };
}

/** A folder that is removed after the file's tests. Call it at the top level. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kakari-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
