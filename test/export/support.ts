import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import { findProgram } from '../../bench/support/peers.js';
import type { Model } from '../../src/model/model.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import type { TrainOptions } from '../../src/training/options/schema.js';
import { trainModel } from '../../src/training/train.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import type { Sentence } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

export const train = await readCorpus([SAMPLE_TRAIN]);
export const dev = await readCorpus([SAMPLE_DEV]);

const root = scratchFolder();

/** A new folder, with a name that a shell must quote. */
export const scratch = () => mkdtempSync(join(root, "it's $a folder-"));

export function trained(options: TrainOptions, corpus = train) {
  const settings = resolveSettings({ linkTypes: false, ...options });
  return trainModel(corpus, settings, { engine: simdEngine(1) });
}

export function parsed(model: Model, sentences: readonly Sentence[]) {
  return new SentenceParser(model, { threads: 1 }).parseSentences(sentences);
}

export function needPrograms(test: Pick<TestContext, 'skip'>, ...programs: string[]) {
  const missing = programs.find((program) => !findProgram(program));
  if (missing) test.skip(`${missing} is not on PATH`);
}

/** Runs a command as a user would paste it, and returns its output. */
export function shell(command: string, cwd: string) {
  const { status, stdout, stderr } = spawnSync(command, {
    shell: true,
    cwd,
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  expect(status, `${command}\n${stderr}`).toBe(0);
  return stdout;
}
