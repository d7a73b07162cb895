/* `node scripts/with-node.js 26 npm test`: runs a command with another version of Node, from conda-forge, first on PATH. */
import { delimiter, join } from 'node:path';
import { installFromConda } from './conda.js';
import { install, run } from './set-up.js';

const [version, command, ...args] = process.argv.slice(2);
if (!/^\d+$/.test(version) || !command) {
  console.error("Give Node's major version and a command, such as: 26 npm test");
  process.exit(1);
}
// First, because `npm ci` empties node_modules, where that Node is kept.
install();
const prefix = installFromConda(`nodejs=${version}`);
if (prefix)
  run(command, args, { env: { ...process.env, PATH: join(prefix, 'bin') + delimiter + process.env.PATH } });
