/* Real Redis servers behind one address, as a managed service has them. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { openService } from '../../src/index.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { startRelay } from '../support/network.js';
import { QUICK, runKakari, startRedis, startWorker, until } from '../support/service.js';

const scratch = scratchFolder();
const TRAIN = { kind: 'train', corpus: SAMPLE_DEV, options: QUICK };
let count = 0;

async function startServer(...args) {
  const redis = await startRedis(join(scratch, `redis-${++count}`), [
    '--repl-diskless-sync-delay',
    '0',
    ...args,
  ]);
  const client = new Redis(redis.url);
  onTestFinished(() => (client.disconnect(), redis.stop()));
  return { ...redis, client };
}

/** A worker waits for schedules on blocking connections of its own. */
const blockedOn = ({ client }) =>
  until(async () => /^blocked_clients:[1-9]/m.test(await client.info('clients')));

/** A submitter and a worker, who reach `primary` through a relay. */
async function startService(primary) {
  const relay = await startRelay(primary.port);
  const [redis, store] = [`redis://127.0.0.1:${relay.port}`, join(scratch, `store-${++count}`)];
  const service = await openService({ redis, store });
  onTestFinished(() => service.close());
  const worker = await startWorker({ KAKARI_REDIS_URL: redis, KAKARI_STORE: store });
  await blockedOn(primary);
  return { relay, service, worker };
}

it('follows a failover that leaves every connection open on what is now a replica', async () => {
  const old = await startServer();
  const next = await startServer('--replicaof', '127.0.0.1', `${old.port}`);
  const { relay, service, worker } = await startService(old);
  await until(async () => (await next.client.info('replication')).includes('master_link_status:up'));
  await next.client.replicaof('NO', 'ONE');
  await old.client.replicaof('127.0.0.1', next.port);
  // The address goes on leading to the old one for a while, as a name in DNS does.
  await until(() => worker.events('warning').some(({ message }) => message.includes('read-only replica')));
  relay.target = next.port;

  await expect(service.submit(TRAIN)).rejects.toThrow(/is a read-only replica. After a failover/);
  const { id } = await until(() => service.submit(TRAIN).catch(() => undefined));
  expect((await service.wait(id)).state).toBe('completed');
  await blockedOn(next);
});

it('opens new connections when the old ones fall silent, as when the primary is gone without a word', async () => {
  const [old, next] = [await startServer(), await startServer()];
  const { relay, service, worker } = await startService(old);
  relay.silence();
  relay.target = next.port;
  await expect(service.runs()).rejects.toThrow(/cannot reach Redis/);
  await until(async () => (await service.workers().catch(() => []))[0]?.pid === worker.child.pid);
  await blockedOn(next);
});

it('refuses to start a worker on a replica', async () => {
  const replica = await startServer('--replicaof', '127.0.0.1', `${(await startServer()).port}`);
  const environment = { KAKARI_REDIS_URL: replica.url, KAKARI_STORE: join(scratch, 'store') };
  expect(await runKakari(['worker', '--engine', 'simd'], environment)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^kakari: Redis at \S+ is a read-only replica.*primary's address\.\n$/),
  });
});

it("sends the server's name on every rediss:// connection, but never an address, and checks the certificate", async () => {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratch, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext';
  const names = 'subjectAltName=DNS:localhost,IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), names, '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const sent = [];
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ servername }) =>
    sent.push(servername),
  );
  const { port } = await startRelay((await startServer()).port, { server });
  const at = (host, more = { NODE_EXTRA_CA_CERTS: cert }) => ({
    KAKARI_REDIS_URL: `rediss://${host}:${port}`,
    KAKARI_STORE: join(scratch, 'store'),
    ...more,
  });

  expect(await runKakari(['jobs'], at('127.0.0.1'))).toMatchObject({ status: 0, stderr: '' });
  expect(sent.splice(0)).toEqual([false]);
  expect((await runKakari(['jobs'], at('localhost', {}))).stderr).toMatch(/SELF_SIGNED.*NODE_EXTRA_CA_CERTS/);
  sent.length = 0;
  await startWorker(at('localhost'));
  await until(() => sent.length >= 3);
  expect(new Set(sent)).toEqual(new Set(['localhost']));
});
