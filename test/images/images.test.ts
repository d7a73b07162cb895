/* Builds both targets of the Dockerfile and trains in them. It takes minutes, so only `npm run test:images` runs it. */
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { condaPrefix } from '../../scripts/conda.js';
import { LIBTENSORFLOW } from '../../scripts/tensorflow.js';
import { packageFile } from '../../src/base/files.js';
import { countGpus } from '../../src/engines/choose.js';
import { openService } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';
import { isRunning, startRedis, until } from '../support/service.js';
import { build, openContainer, prepareBases, removeBuilds, run } from './buildah.js';

const scratch = scratchFolder();
const ROOT = packageFile('.');
const file = packageFile('workers/Dockerfile');
let cpu;

beforeAll(async () => {
  await prepareBases(scratch);
  cpu = await build({ file, target: 'cpu', context: ROOT, scratch });
});

afterAll(removeBuilds);

/** Starts the image's worker on a Redis of its own, trains a run through it, and parses with the model. */
async function trainIn(image, command) {
  const redis = await startRedis(join(scratch, `redis-${image.split('-').at(-1)}`));
  const service = await openService({ redis: redis.url, store: join(scratch, 'unused') });
  onTestFinished(() => service.close().then(redis.stop));
  const container = await openContainer(image, { KAKARI_REDIS_URL: redis.url });
  const { child, output, ended } = container.start(command);
  onTestFinished(() => (child.kill(), ended));
  await until(() => output.stdout.includes('"ready"') || child.exitCode !== null);
  expect(child.exitCode, output.stderr).toBeNull();

  const [worker] = await service.workers();
  onTestFinished(() => void (isRunning(worker.pid) && process.kill(worker.pid, 'SIGKILL')));
  expect(readFileSync(`/proc/${worker.pid}/status`, 'utf8')).toMatch(/^Uid:(\s+1000){4}$/m);
  const submit = 'kakari submit train - --name news --wait < /opt/kakari/samples/train.knp';
  expect(await container.shell(submit)).toBe('Published news@1.');
  const scores = await container.shell('kakari eval -m news /opt/kakari/samples/dev.knp --json');
  expect(JSON.parse(scores).dependency.accuracy).toBeGreaterThan(75);
  expect(await container.shell('echo 猫が魚を食べた。 | kakari parse')).toContain('食べ');
  // Downloads are kept there.
  await container.shell('mkdir -p "$HOME/.cache/kakari"');

  process.kill(worker.pid, 'SIGTERM');
  expect(await ended).toBe(0);
  const events = output.stdout.trim().split('\n').map(JSON.parse);
  return { container, engine: events.find(({ event }) => event === 'solving').engine };
}

it('trains a run through Redis in the cpu image, as a user who is not root', async () => {
  const { container, engine } = await trainIn(cpu);
  expect(engine).toMatch(/^simd/);

  // What .dockerignore hides would be missing from the image without a word.
  const installed = join(container.root, 'opt/kakari');
  const { files } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const tracked = (await run('git', '-C', ROOT, 'ls-files', '--', ...files)).split('\n');
  expect(tracked).toContain('models/starter.kakari');
  expect(tracked.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  expect(readdirSync(join(installed, 'dist')).filter((name) => name.endsWith('.node'))).not.toEqual([]);
});

it('trains on TensorFlow in the gpu image, built with a libtensorflow for the processor', async ({
  skip,
}) => {
  const library = condaPrefix(LIBTENSORFLOW);
  if (!library) skip(`${LIBTENSORFLOW} is not installed: that needs micromamba`);
  const context = join(scratch, 'context');
  mkdirSync(context);
  await run('tar', '-cf', join(context, 'tensorflow.tar'), '--exclude=*.a', '-C', library, 'include', 'lib');
  const gpu = await build(
    { file, target: 'gpu', context, scratch },
    '--build-arg=LIBTENSORFLOW=tensorflow.tar',
    // Both targets copy the same folder from this stage, so it need not run twice.
    `--build-context=build=container-image://${cpu}`,
  );

  const { container, engine } = await trainIn(gpu, ['worker', '--backend', 'tensorflow']);
  expect(engine).toMatch(/^tensor \(tensorflow [\d.]+ on /);
  expect(await container.shell('command -v c++ || command -v npm || echo neither')).toBe('neither');
  if (countGpus() > 0) return;
  const { output, ended } = container.start();
  expect(await ended).toBe(1);
  expect(output.stderr).toMatch(/no NVIDIA GPU/);
});
