/* What `npm start`, `npm test` and `npm run bench` do first on a fresh clone. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a command in the package's folder, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  // On Windows npm is a batch file, which only a shell can start. Node 24 warns if a shell is given a list.
  const shell = process.platform === 'win32' && command === 'npm';
  const [program, ...rest] = shell ? [[command, ...args].join(' ')] : [command, ...args];
  const { status, error } = spawnSync(program, rest, { cwd: ROOT, stdio: 'inherit', shell, ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** @returns {void} */
export function install() {
  if (!existsSync(`${ROOT}node_modules/typescript`)) {
    run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--include=dev']);
  }
}

/** @returns {void} */
export function installAndBuild() {
  install();
  run('npm', ['run', '--silent', 'build']);
}

/**
 * Installs Debian's package for each command that is not on PATH.
 * @param {Record<string, string>} packages By the command that each provides. Several are parted by spaces.
 * @returns {void}
 */
export function installCommands(packages) {
  /** @type {(command: string) => boolean} */
  const found = (command) => spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
  const missing = Object.keys(packages)
    .filter((command) => !found(command))
    .flatMap((command) => packages[command].split(' '));
  if (missing.length === 0) return;
  const root = process.getuid?.() === 0;
  if (!found('apt-get') || !(root || found('sudo'))) {
    console.error(
      `These are needed, and cannot be installed from here: ${missing.join(', ')}. Install them, then try again.`,
    );
    process.exit(1);
  }
  console.error(`Installing ${missing.join(', ')}`);
  for (const args of [['update'], ['install', '--yes', '--no-install-recommends', ...missing]]) {
    const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
    run(root ? command[0] : 'sudo', root ? command.slice(1) : command, {
      stdio: ['inherit', 'ignore', 'inherit'],
    });
  }
}
