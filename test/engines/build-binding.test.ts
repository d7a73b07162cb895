import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  cpSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { condaPrefix } from '../../scripts/conda.js';
import { LIBTENSORFLOW } from '../../scripts/tensorflow.js';
import { buildBinding } from '../../src/engines/tensor/tensorflow/build.js';
import { kakari, SAMPLE_TRAIN, scratchFolder, startKakari } from '../support/cli.js';
import { isRunning, until } from '../support/service.js';
import { needTensorFlow } from './tensor-support/machines.js';

const scratch = scratchFolder();
const into = (folder, more = {}) => ({ env: { ...process.env, KAKARI_TENSORFLOW: folder, ...more } });
const TRAIN = ['train', SAMPLE_TRAIN, '--backend', 'tensorflow', '--no-chunker', '--no-link-types'];

async function serve(bytes) {
  const server = createServer((request, reply) =>
    request.url === '/lib.tar.gz' ? reply.end(bytes) : reply.writeHead(404).end(),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

describe.runIf(process.platform === 'linux')('kakari build-binding', () => {
  it.each([
    ['a path that is not there', [join(scratch, 'none')], {}, /none: no such file or folder/],
    ['a folder with no library', [scratch], {}, /has no include\/tensorflow.*include and lib/],
    ['a file that is no archive', [SAMPLE_TRAIN], {}, /tar failed.*whole archive/],
    ['a missing compiler', [scratch], { CXX: join(scratch, 'no-compiler') }, /Install a C\+\+ compiler/],
    ['two sources', [scratch, '--fetch', 'cpu'], {}, /Give one of them/],
  ])('refuses %s, and keeps the earlier binding', (_, args, more, message) => {
    const folder = join(scratch, 'earlier');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'tfjs_binding.node'), 'earlier');
    const { status, stderr } = kakari(['build-binding', ...args], into(folder, more));
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
    expect(readdirSync(folder)).toEqual(['tfjs_binding.node']);
    expect(readFileSync(join(folder, 'tfjs_binding.node'), 'utf8')).toBe('earlier');
  });

  it('fetches an archive, checks its sum, and builds a folder that can be moved', async (test) => {
    const prefix = condaPrefix(LIBTENSORFLOW) ?? test.skip('libtensorflow is not installed');
    // The real headers, and links to the real libraries.
    const content = join(scratch, 'content');
    for (const name of ['tensorflow', 'tsl', 'xla'])
      cpSync(join(prefix, 'include', name), join(content, 'include', name), { recursive: true });
    mkdirSync(join(content, 'lib'));
    for (const name of readdirSync(join(prefix, 'lib')).filter((name) => name.includes('.so')))
      symlinkSync(join(prefix, 'lib', name), join(content, 'lib', name));
    const bytes = execFileSync('tar', ['-czf', '-', '-C', content, '.']);
    const [address, sha256] = [await serve(bytes), createHash('sha256').update(bytes).digest('hex')];

    const folder = join(scratch, 'fetched');
    vi.stubEnv('KAKARI_TENSORFLOW', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const build = (path, sum) => buildBinding({ url: address + path, sha256: sum }, () => {});
    await expect(build('/gone', sha256)).rejects.toThrow(/HTTP 404.*download it yourself/);
    await expect(build('/lib.tar.gz', '0')).rejects.toThrow('wrong checksum');
    expect(readdirSync(folder)).toEqual([]);
    expect(await build('/lib.tar.gz', sha256)).toMatchObject({ version: '2.19.1', gpu: false });

    renameSync(folder, `${folder} moved`);
    const args = [...TRAIN, '--size', '10', '-o', join(scratch, 'model')];
    const { status, stderr } = kakari(args, into(`${folder} moved`));
    expect(stderr).toContain('Engine: tensor (tensorflow 2.19.1 on the processor)');
    expect(status).toBe(0);
  });

  it('leaves a command that checkpoints when it is stopped, and ends whole when it is killed', async (test) => {
    needTensorFlow(test);
    const start = async () => {
      const endless = ['--tolerance', '1e-30', '--max-epochs', '100000', '-o', join(scratch, 'stopped')];
      const run = startKakari([...TRAIN, ...endless]);
      onTestFinished(() => void run.child.kill('SIGKILL'));
      await until(() => run.output.stderr.includes(', epoch') || run.child.exitCode !== null);
      return run;
    };
    const first = await start();
    first.child.kill('SIGINT');
    expect(await first.ended).toBe(130);
    const { child, output } = await start();
    expect(output.stderr).toContain('Resuming from the checkpoint');
    const children =
      readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').match(/\d+/g) ?? [];
    child.kill('SIGKILL');
    await until(() => !children.map(Number).some(isRunning));
  });
});
