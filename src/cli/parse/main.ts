/* `kakari parse` alone. scripts/bundle-parse.js replaces its compiled file with a bundle, which loads sooner. */
import { register } from '../commands/parse.js';
import { run } from '../program.js';

export function runParse(): Promise<void> {
  return run([async () => ({ register })]);
}
