/* The file is validated, and each service's command is run directly. test/images builds the images. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../src/base/files.js';
import { countGpus } from '../../src/engines/choose.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { freePort, runKakari, startDaemon, startRedis } from '../support/service.js';

const scratch = scratchFolder();
const TOKEN = 'a-token-for-this-test';
let services;

/** The services as Compose resolves them, with these variables in the shell and `dotEnv` in the file .env. */
function resolveServices(variables, dotEnv = '') {
  writeFileSync(join(scratch, '.env'), dotEnv);
  const args = ['--file', packageFile('docker-compose.yml'), '--project-directory', scratch];
  const env = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', ...variables };
  const resolved = parse(
    execFileSync('docker-compose', [...args, '--profile', 'gpu', 'config'], { encoding: 'utf8', env }),
  );
  // Null stands for a variable that the container does not get.
  for (const { environment = {} } of Object.values(resolved.services))
    for (const name in environment) if (environment[name] === null) delete environment[name];
  return resolved.services;
}

beforeAll(() => {
  services = resolveServices({ KAKARI_TOKEN: TOKEN });
});

it("passes on the bucket's, the Hub's and the proxy's variables, and makes none that is unset empty", () => {
  const shell = { AWS_SESSION_TOKEN: 'session', HTTPS_PROXY: 'http://127.0.0.1:1', no_proxy: 'localhost' };
  const given = resolveServices(shell, 'AWS_REGION=eu-west-2\nHF_TOKEN=hub\n');
  for (const name of ['worker', 'gpu-worker', 'serve']) {
    expect(given[name].environment).toMatchObject({ ...shell, AWS_REGION: 'eu-west-2', HF_TOKEN: 'hub' });
    expect(Object.values(services[name].environment)).not.toContain('');
  }
});

it('keeps Redis private, the page on loopback and the GPU worker under a profile', () => {
  expect(services.redis.ports).toBeUndefined();
  expect(JSON.stringify(services.serve.ports)).toContain('127.0.0.1');
  expect(services['gpu-worker'].profiles).toEqual(['gpu']);
  for (const { build } of Object.values(services).filter((service) => service.build)) {
    expect(existsSync(packageFile(build.dockerfile))).toBe(true);
    expect(readFileSync(packageFile(build.dockerfile), 'utf8')).toMatch(
      new RegExp(`^FROM \\S+ AS ${build.target}$`, 'm'),
    );
  }
});

it('trains a model with the commands and the environment that it gives', async () => {
  const redis = await startRedis(join(scratch, 'redis'), services.redis.command.slice(1));
  onTestFinished(() => redis.stop());
  // The two places that only a container has.
  const environmentOf = (name) => ({
    ...services[name].environment,
    KAKARI_REDIS_URL: redis.url,
    KAKARI_STORE: join(scratch, 'store'),
  });
  const port = await freePort();
  const serving = [...services.serve.command, '--host', '127.0.0.1', '--port', `${port}`];
  const daemons = await Promise.all([
    startDaemon(services.worker.command, environmentOf('worker'), ({ events }) => events('ready').length > 0),
    startDaemon(serving, environmentOf('serve'), ({ output }) => output.stderr.includes('Serving')),
  ]);
  onTestFinished(() => Promise.all(daemons.map(({ stop }) => stop('SIGKILL'))));

  const { stdout } = await runKakari(
    ['submit', 'train', SAMPLE_TRAIN, '--name', 'news', '--wait'],
    environmentOf('worker'),
  );
  expect(stdout).toBe('Published news@1.\n');
  const reply = await fetch(`http://127.0.0.1:${port}/api/models`, {
    headers: { Authorization: `Bearer ${TOKEN}` },
  });
  expect(await reply.json()).toMatchObject([{ reference: 'news@1' }]);
  const [, , ...probe] = services.serve.healthcheck.test;
  execFileSync(
    process.execPath,
    probe.map((word) => word.replace('7380', port)),
  );
  // A worker warns of a Redis that could evict or forget.
  expect(daemons[0].events('warning')).toEqual([]);

  if (countGpus() === 0) {
    const refused = await runKakari(services['gpu-worker'].command, environmentOf('gpu-worker'));
    const plain = await runKakari(['worker', '--gpu'], environmentOf('worker'));
    expect(plain).toMatchObject({ status: 1, stderr: expect.stringMatching(/no GPU to run on/) });
    expect(refused).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/no NVIDIA GPU|no TensorFlow binding/),
    });
  }
  expect(await Promise.all(daemons.map(({ stop }) => stop()))).toEqual([0, 0]);
});
