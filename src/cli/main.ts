#!/usr/bin/env node
import type { Load } from './program.js';

/** Only the command that is run is loaded, so `parse` never pays for the queue or the trainer. */
const COMMANDS: Record<string, Load> = {
  train: () => import('./commands/train.js'),
  eval: () => import('./commands/eval.js'),
  parse: () => import('./commands/parse.js'),
  choose: () => import('./commands/choose.js'),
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

const name = process.argv[2];
if (name === 'parse') {
  const { runParse } = await import('./parse/main.js');
  await runParse();
} else {
  const { run } = await import('./program.js');
  await run(Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS));
}
