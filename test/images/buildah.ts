/* Building and running images with no Docker engine and no image registry, on bases that stand in for the real ones. */
import { execFile, spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { capture } from '../support/cli.js';
import { cleanEnvironment } from '../support/service.js';

/** Buildah's storage for these tests alone. Only the bases stay in it between runs. */
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'kakari-test-images');
const STORAGE = ['--root', join(CACHE, 'storage'), '--runroot', join(CACHE, 'run'), '--storage-driver=vfs'];
const env = cleanEnvironment({ BUILDAH_ISOLATION: 'chroot' });

/** By the Dockerfile's build argument. */
const BASES = {
  CUDA_IMAGE: 'localhost/stand-in-debian',
  NODE_IMAGE: 'localhost/stand-in-node',
  BUILD_IMAGE: 'localhost/stand-in-build',
};

/** Raise it when `makeBases` changes, so that they are made again. */
const BASES_VERSION = 1;

export async function run(command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: 2 ** 28 })).stdout.trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout?.slice(-3000)}`, { cause: error });
  }
}

export const buildah = (...args) => run('buildah', ...STORAGE, ...args);

/** Removes every container, and every image but the bases. With vfs each layer is a whole copy. */
export async function removeBuilds() {
  await buildah('rm', '--all');
  for (const { id, names } of JSON.parse(await buildah('images', '--json')) ?? [])
    if (!names?.[0].includes('stand-in')) await buildah('rmi', '--force', id);
}

async function commit(name, base, change) {
  const container = await buildah('from', '--pull-never', base);
  await change(await buildah('mount', container), (...args) => buildah('run', container, '--', ...args));
  await buildah('config', '--env', 'PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', container);
  await buildah('commit', '--quiet', '--rm', container, name);
}

/** Bare Debian for CUDA's image, that with this Node for Node's slim one, and that with a compiler for Node's full one. */
async function makeBases(scratch) {
  const debian = join(scratch, 'debian');
  await run('debootstrap', '--variant=minbase', 'bookworm', debian);
  rmSync(join(debian, 'var/cache/apt/archives'), { recursive: true });
  await commit(BASES.CUDA_IMAGE, 'scratch', (root) => run('cp', '-a', `${debian}/.`, root));
  await commit(BASES.NODE_IMAGE, BASES.CUDA_IMAGE, async (root, inside) => {
    const npm = dirname(dirname(realpathSync(await run('sh', '-c', 'command -v npm'))));
    const copy = (from, to) =>
      cpSync(from, join(root, 'usr/local', to), { recursive: true, dereference: true });
    copy(process.execPath, 'bin/node');
    copy(join(process.execPath, '../../include/node'), 'include/node');
    copy(npm, 'lib/node_modules/npm');
    await inside('/bin/ln', '-s', '../lib/node_modules/npm/bin/npm-cli.js', '/usr/local/bin/npm');
    await inside('/usr/sbin/useradd', '--uid', '1000', '--create-home', 'node');
  });
  await commit(BASES.BUILD_IMAGE, BASES.NODE_IMAGE, (_, inside) =>
    inside('sh', '-c', 'apt-get update && apt-get install --yes --no-install-recommends gcc libc6-dev'),
  );
}

/** Makes the bases, unless the last run left them, with this Node. */
export async function prepareBases(scratch) {
  const stamp = join(CACHE, 'complete');
  const wanted = `${BASES_VERSION} ${process.version}`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return removeBuilds();
  rmSync(CACHE, { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  await makeBases(scratch);
  writeFileSync(stamp, wanted);
}

/** Flags that lend a build this machine's npm cache, registry and certificates. None of them stays in the image. */
async function npmFlags(scratch) {
  const setting = (name) => run('npm', 'config', 'get', name);
  const certificates = process.env.NODE_EXTRA_CA_CERTS;
  const lines = [`registry=${await setting('registry')}`, 'prefer-offline=true', 'update-notifier=false'];
  if (certificates) lines.push('cafile=/root/certificates.pem');
  writeFileSync(join(scratch, 'npmrc'), lines.join('\n'));
  return [
    `--volume=${await setting('cache')}:/root/.npm`,
    `--volume=${join(scratch, 'npmrc')}:/root/.npmrc:ro`,
    ...(certificates ? [`--volume=${certificates}:/root/certificates.pem:ro`] : []),
  ];
}

/** Builds a target of a Dockerfile, and gives the image's name. */
export async function build({ file, target, context, scratch }, ...flags) {
  const image = `localhost/kakari-${target}`;
  await buildah(
    ...['build', '--pull-never', '--file', file, '--target', target, '--tag', image],
    ...Object.entries(BASES).map(([name, base]) => `--build-arg=${name}=${base}`),
    ...(await npmFlags(scratch)),
    ...flags,
    context,
  );
  return image;
}

/** A container with the image's user, environment and entry point, on this machine's network. */
export async function openContainer(image, environment) {
  const { Entrypoint, Cmd } = JSON.parse(await buildah('inspect', '--type=image', image)).OCIv1.config;
  const container = await buildah('from', '--pull-never', image);
  const variables = Object.entries(environment).map(([name, value]) => `--env=${name}=${value}`);
  const inside = ['run', ...variables, container, '--'];
  return {
    root: await buildah('mount', container),
    shell: (script) => buildah(...inside, 'sh', '-ec', script),
    /** With no arguments, the image's own command. */
    start: (args = Cmd) =>
      capture(spawn('buildah', [...STORAGE, ...inside, ...Entrypoint, ...args], { env })),
  };
}
