import type { Command } from 'commander';
import { runWorker } from '../runs/run-worker.js';
import type { WorkerOptions } from '../../../workers/worker.js';
import { addModelOptions } from '../open-model.js';
import { wholeNumber } from '../options/common.js';
import {
  addRedisOption,
  addWorkerOptions,
  within,
  withRedis,
  type ServiceFlags,
} from '../options/service.js';

export function register(program: Command): void {
  const command = program
    .command('worker')
    .description('take jobs from the queue until stopped, logging JSON lines to stdout')
    .option('--gpu', 'refuse to start without a GPU')
    .option(
      '--concurrency <n>',
      'jobs at once without a GPU; they share the cores (default: 1)',
      wholeNumber(1, 256),
    )
    .option('--lock-seconds <s>', 'how long a silent worker keeps its job (default: 30)', within(1, 3600));
  for (const add of [addWorkerOptions, addRedisOption, addModelOptions]) add(command);
  command.action((flags: WorkerOptions & ServiceFlags) =>
    withRedis(flags, (service) => runWorker(service, flags)),
  );
}
