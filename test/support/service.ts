/* A real Redis, real workers and a real server, for the tests of the service. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { Random } from '../../src/base/random.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { SAMPLE_TRAIN, startKakari } from './cli.js';

/** Options that train on the sample in a moment. */
export const QUICK = { chunker: false, linkTypes: false };
/** With these a noisy corpus keeps the solver busy for as many epochs as it is allowed. */
export const SLOW = { ...QUICK, cost: 100, tolerance: 1e-12 };

/** Gives what `probe` gives, once that is truthy. */
export async function until(probe, what = String(probe)) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(25)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `args` go to redis-server. `stop` and `start` restart it on the same port and data. */
export async function startRedis(folder, args = ['--appendonly', 'yes']) {
  const port = await freePort();
  mkdirSync(folder, { recursive: true });
  let child;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      let log = '';
      child = spawn('redis-server', [...args, '--port', `${port}`, '--bind', '127.0.0.1', '--dir', folder]);
      child.stdout.on('data', (text) => (log += text));
      await once(child, 'spawn');
      await until(() => log.includes('Ready to accept') || child.exitCode !== null);
      if (child.exitCode !== null) throw new Error(`Redis did not start:\n${log}`);
    },
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
  };
  await redis.start();
  return redis;
}

/** The tests decide where the queue and the store are, whatever the developer's shell says. */
export function cleanEnvironment(more = {}) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(KAKARI_(REDIS|STORE|TOKEN|S3)|AWS_)/.test(name),
  );
  return { ...Object.fromEntries(own), AWS_EC2_METADATA_DISABLED: 'true', ...more };
}

/** Runs the command without blocking this process, which may be serving it. */
export async function runKakari(args, environment = {}, options = {}) {
  const { output, ended } = startKakari(args, { env: cleanEnvironment(environment), ...options });
  return { status: await ended, ...output };
}

/** Starts `worker` or `serve`. `events` gives the entries of its log that have that name. */
export async function startDaemon(args, environment, isReady, options = {}) {
  const daemon = startKakari(args, { env: cleanEnvironment(environment), ...options });
  const { child, output, ended } = daemon;
  const entries = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const events = (name) => entries().filter(({ event }) => event === name);
  const stop = (signal = 'SIGTERM') => (child.kill(signal), ended);
  await until(() => isReady({ events, output }) || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(output.stderr);
  return { ...daemon, events, stop };
}

/** It is killed when the test ends. */
export async function startWorker(environment, ...args) {
  const quick = ['--engine', 'simd', '--threads', '1', '--checkpoint-seconds', '0.1'];
  const worker = await startDaemon(
    ['worker', ...quick, ...args],
    environment,
    ({ events }) => events('ready').length > 0,
  );
  onTestFinished(() => worker.stop('SIGKILL'));
  return worker;
}

export async function startServe(environment, ...args) {
  const address = ({ output }) => /Serving (\S+)\. /.exec(output.stderr)?.[1];
  const server = await startDaemon(
    ['serve', '--port', '0', '--engine', 'simd', '--threads', '1', ...args],
    environment,
    address,
  );
  return { ...server, url: address(server) };
}

/** An orphan that nobody has reaped is a zombie, which `kill` would take for alive. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The sample's sentences over and over with random heads, which no classifier can fit. */
export async function noisyCorpus(size) {
  const corpus = await readCorpus([SAMPLE_TRAIN]);
  const random = new Random(1);
  const sentences = Array.from({ length: size }, (_, index) => {
    const sentence = corpus.sentences[index % corpus.sentences.length];
    const last = sentence.bunsetsu.length - 1;
    const bunsetsu = sentence.bunsetsu.map((link, at) =>
      at === last ? link : { ...link, head: random.next() < 0.5 ? at + 1 : last },
    );
    return { ...sentence, id: `noise${index}-1`, document: `noise${index}`, bunsetsu };
  });
  return { ...corpus, sentences };
}
