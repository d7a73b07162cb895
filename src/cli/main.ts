#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../base/files.js';
import { PreloadError } from '../engines/tensor/tensorflow/binding.js';
import { fail } from './output.js';
import { endWithParent, relaunch } from './relaunch.js';

type Load = () => Promise<{ register(program: Command): void }>;

/** Only the command that is run is loaded, so `parse` never pays for the queue or the trainer. */
const COMMANDS: Record<string, Load> = {
  train: () => import('./commands/train.js'),
  eval: () => import('./commands/eval.js'),
  parse: () => import('./commands/parse.js'),
  cabocha: () => import('./commands/cabocha.js'),
  experiments: () => import('./commands/experiments.js'),
  compare: () => import('./commands/compare.js'),
  export: () => import('./commands/export.js'),
  cv: () => import('./commands/cv.js'),
  sweep: () => import('./commands/sweep.js'),
  submit: () => import('./commands/submit.js'),
  worker: () => import('./commands/worker.js'),
  jobs: () => import('./commands/jobs.js'),
  watch: () => import('./commands/jobs.js'),
  cancel: () => import('./commands/jobs.js'),
  retry: () => import('./commands/jobs.js'),
  models: () => import('./commands/models.js'),
  serve: () => import('./commands/serve.js'),
  corpus: () => import('./commands/corpus.js'),
  doctor: () => import('./commands/doctor.js'),
  'build-binding': () => import('./commands/build-binding.js'),
};

async function main(name: string): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('kakari').description(description).version(version);
  program.showHelpAfterError('Add --help to see the options.');
  const loads = Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS);
  const files = new Set(await Promise.all(loads.map((load) => load())));
  for (const { register } of files) register(program);
  await program.parseAsync();
}

process.stdout.on('error', fail);
endWithParent();
await main(process.argv[2]).catch((error: unknown) =>
  error instanceof PreloadError ? relaunch({ LD_PRELOAD: error.libraries }) : fail(error),
);
