/* Runs the command line with the commands that it is given. */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../base/files.js';
import { PreloadError } from '../engines/tensor/tensorflow/binding.js';
import { fail } from './output.js';
import { endWithParent, relaunch } from './relaunch.js';

export type Load = () => Promise<{ register(program: Command): void }>;

async function parseArguments(loads: readonly Load[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('kakari').description(description).version(version);
  program.showHelpAfterError('Add --help to see the options.');
  const files = new Set(await Promise.all(loads.map((load) => load())));
  for (const { register } of files) register(program);
  await program.parseAsync();
}

export async function run(loads: readonly Load[]): Promise<void> {
  process.stdout.on('error', fail);
  endWithParent();
  await parseArguments(loads).catch((error: unknown) =>
    error instanceof PreloadError ? relaunch({ LD_PRELOAD: error.libraries }) : fail(error),
  );
}
