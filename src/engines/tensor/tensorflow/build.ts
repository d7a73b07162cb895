/* Compiles the binding of tfjs-node-gpu against a libtensorflow: one that the user names, or Google's. */
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, realpath, rename, rm, stat, symlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { KakariError, fileError } from '../../../base/errors.js';
import { makeFolder } from '../../../base/files.js';
import { withDownload } from '../../../download/download.js';
import type { DownloadOptions } from '../../../download/progress.js';
import { BINDING_FILE, BINDING_PACKAGE, PRELOAD_FILE, bindingFolder } from './binding.js';

export interface Download {
  readonly url: string;
  readonly sha256: string;
}

/** The releases at https://www.tensorflow.org/install/lang_c. The GPU's is built on CUDA 12.5 and cuDNN 9. */
export const RELEASES = {
  gpu: release('gpu', '6ca25aae03548cf76f6f68f00bdf53ec39710f08cee23bf6419b9e6e27feca5c'),
  cpu: release('cpu', '605bfcb370c7e7ec981eabada880f60784e3de018395be95c95c3e5592c3d9a2'),
};

const SOURCE = `${BINDING_PACKAGE}@4.22.0`;
/** The folder beside the binding into which an archive is unpacked. */
const UNPACKED = 'unpacked';
const NEEDED = ['include/tensorflow/c/eager/c_api.h', 'lib/libtensorflow.so'];
const DESCRIBE = `const binding = require(process.argv[1]);
  console.log(JSON.stringify({ version: binding.TF_Version, gpu: binding.isUsingGpuDevice() }));`;

export interface Built {
  readonly binding: string;
  /** TensorFlow's. */
  readonly version: string;
  /** Whether it found a GPU. */
  readonly gpu: boolean;
  /** A library that a process must start with, in `LD_PRELOAD`. */
  readonly preload?: string;
}

/** `library` is a folder with `include` and `lib`, or an archive of one. An earlier binding stays until this one has loaded. */
export async function buildBinding(
  library: string | Download,
  note: (message: string) => void,
  options: DownloadOptions = {},
): Promise<Built> {
  if (process.platform !== 'linux') {
    throw new KakariError('the binding can be built only on Linux', 'Use --backend webgpu for a GPU');
  }
  const headers = resolve(dirname(process.execPath), '../include/node');
  if (!existsSync(join(headers, 'node_api.h'))) {
    throw new KakariError(`Node's headers are not in ${headers}`, 'Install them (libnode-dev on Debian)');
  }
  const compiler = process.env.CXX || 'c++';
  run(compiler, ['--version'], 'Install a C++ compiler, such as g++, or name one in CXX');

  const folder = bindingFolder();
  const draft = await makeFolder(folder)
    .then(() => mkdtemp(join(folder, '.build-')))
    .catch((error: unknown) => Promise.reject(fileError(error, folder)));
  try {
    const prefix = await obtain(library, draft, note, options);
    const unpacked = prefix === join(draft, UNPACKED);
    note(`Compiling the binding of ${SOURCE}`);
    const pack = ['pack', SOURCE, '--ignore-scripts', '--prefer-offline', '--loglevel=error'];
    const tarball = run('npm', pack, 'Check that npm is installed and can reach its registry', {
      cwd: draft,
    });
    run('tar', ['-xzf', tarball.trim()], 'Try again', { cwd: draft });
    const args = [
      ...[
        '-std=c++17',
        '-O2',
        '-shared',
        '-fPIC',
        '-DNAPI_VERSION=8',
        '-I',
        headers,
        '-I',
        join(prefix, 'include'),
      ],
      ...['package/binding/tfjs_backend.cc', 'package/binding/tfjs_binding.cc', '-o', BINDING_FILE],
      ...['-L', join(prefix, 'lib'), '-ltensorflow', '-ltensorflow_framework'],
      ...['-Xlinker', '-rpath', '-Xlinker', join(unpacked ? `$ORIGIN/${UNPACKED}` : prefix, 'lib')],
    ];
    run(compiler, args, 'Name a libtensorflow of version 2 that was built for this machine', { cwd: draft });

    const { needsPreload, ...found } = tryLoading(join(draft, BINDING_FILE), prefix);
    await rm(join(folder, PRELOAD_FILE), { force: true });
    if (needsPreload) await symlink(cppLibraryOf(unpacked ? UNPACKED : prefix), join(folder, PRELOAD_FILE));
    if (unpacked) {
      await rm(join(folder, UNPACKED), { recursive: true, force: true });
      await rename(prefix, join(folder, UNPACKED));
    }
    await rename(join(draft, BINDING_FILE), join(folder, BINDING_FILE));
    const preload = needsPreload ? await realpath(join(folder, PRELOAD_FILE)) : undefined;
    return { binding: join(folder, BINDING_FILE), ...found, preload };
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** Gives the folder that has the library. */
async function obtain(
  library: string | Download,
  draft: string,
  note: (message: string) => void,
  options: DownloadOptions,
): Promise<string> {
  const name = typeof library === 'string' ? library : library.url;
  let path = join(draft, UNPACKED);
  async function unpack(archive: string): Promise<void> {
    await mkdir(path);
    run('tar', ['--no-same-owner', '-xf', archive, '-C', path], 'Name a whole archive of libtensorflow');
  }
  if (typeof library === 'string') {
    const found = await stat(library).catch((error: unknown) => Promise.reject(fileError(error, name)));
    if (found.isDirectory()) path = resolve(library);
    else await unpack(resolve(library));
  } else {
    note(`Fetching ${name}`);
    const source = {
      url: library.url,
      name: 'libtensorflow',
      digest: { kind: 'sha256', hex: library.sha256 } as const,
      remedy: 'Try again, or download it yourself and name the file',
    };
    await withDownload(source, options, unpack);
  }
  const missing = NEEDED.find((file) => !existsSync(join(path, file)));
  if (!missing) return path;
  throw new KakariError(
    `it has no ${missing}`,
    "Name the folder that holds libtensorflow's include and lib",
    {
      file: name,
    },
  );
}

/** In a child process: first as it is, then with the C++ library that came with libtensorflow. */
function tryLoading(
  binding: string,
  prefix: string,
): { version: string; gpu: boolean; needsPreload: boolean } {
  const load = (LD_PRELOAD: string): { version: string; gpu: boolean } => {
    const env = { TF_CPP_MIN_LOG_LEVEL: '2', ...process.env, TF_FORCE_GPU_ALLOW_GROWTH: 'true', LD_PRELOAD };
    const remedy = 'The binding compiled but does not load: name another libtensorflow';
    return JSON.parse(run(process.execPath, ['-e', DESCRIBE, binding], remedy, { env }));
  };
  try {
    return { ...load(''), needsPreload: false };
  } catch (error) {
    if (!existsSync(cppLibraryOf(prefix))) throw error;
    return { ...load(cppLibraryOf(prefix)), needsPreload: true };
  }
}

function cppLibraryOf(prefix: string): string {
  return join(prefix, 'lib/libstdc++.so.6');
}

/** Gives the command's output. */
function run(command: string, args: string[], remedy: string, options: SpawnSyncOptions = {}): string {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, {
    ...options,
    encoding: 'utf8',
  });
  if (status === 0) return stdout;
  const lines = (stderr ?? '').trim().split('\n');
  const cause = error?.message ?? signal ?? lines.find((line) => /\berror\b/i.test(line)) ?? lines[0];
  throw new KakariError(`${command} failed (${cause.trim()})`, remedy);
}

function release(device: string, sha256: string): Download {
  const file = `libtensorflow-${device}-linux-x86_64.tar.gz`;
  return { url: `https://storage.googleapis.com/tensorflow/versions/2.18.0/${file}`, sha256 };
}
