/* The network between a worker and its servers, for tests that disturb it. Each part ends with its test. */
import { execFileSync, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Passes each connection on to the port of loopback that `target` has when it arrives. `server` may be a TLS one. */
export async function startRelay(target, { host = '127.0.0.1', server = createServer(), onData } = {}) {
  const pairs = new Set();
  const relay = {
    target,
    pairs,
    /** Ends the connections that are open. */
    reset: () => pairs.forEach(({ client }) => client.destroy()),
    /** The connections that are open stay so, and carry nothing more. */
    silence: () => pairs.forEach(({ client, upstream }) => (client.unpipe(), upstream.unpipe())),
  };
  server.on(server.setSecureContext ? 'secureConnection' : 'connection', (client) => {
    const pair = { client, upstream: connect(relay.target, '127.0.0.1'), target: relay.target };
    const end = () => (pairs.delete(pair), client.destroy(), pair.upstream.destroy());
    pairs.add(pair);
    for (const socket of [client, pair.upstream]) socket.setNoDelay().on('error', end).on('close', end);
    if (onData) client.on('data', onData);
    client.pipe(pair.upstream).pipe(client);
  });
  await once(server.listen(0, host), 'listening');
  onTestFinished(() => void (server.close(), relay.reset()));
  return Object.assign(relay, { port: server.address().port });
}

const ip = (line) => execFileSync('ip', line.split(' '));

/** Why this process cannot make a network namespace, if it cannot. */
export function namespaceObstacle() {
  if (process.platform !== 'linux' || process.getuid() !== 0)
    return 'a network namespace needs root on Linux';
  const name = `kakari-${process.pid}`;
  const { status, error, stderr } = spawnSync('ip', ['netns', 'add', name], { encoding: 'utf8' });
  if (status !== 0) return `"ip netns add" failed: ${error?.message ?? stderr}`;
  return void ip(`netns delete ${name}`);
}

/** A network namespace whose only link leads to `host`, an address of this machine's. `through` starts a command in it. */
export function makeNamespace() {
  // From the addresses that are set aside for testing networks (RFC 2544).
  const [third, fourth] = [randomInt(256), 4 * randomInt(64)];
  const name = `kakari-${third}-${fourth}`;
  const [host, guest] = [1, 2].map((offset) => `198.18.${third}.${fourth + offset}`);
  ip(`netns add ${name}`);
  onTestFinished(() => void ip(`netns delete ${name}`));
  ip(`link add ${name} type veth peer name guest netns ${name}`);
  onTestFinished(() => void ip(`link delete ${name}`));
  ip(`address add ${host}/30 dev ${name}`);
  ip(`link set ${name} up`);
  ip(`-netns ${name} address add ${guest}/30 dev guest`);
  const setLink = (state) => void ip(`-netns ${name} link set guest ${state}`);
  setLink('up');
  return { host, through: ['ip', 'netns', 'exec', name], setLink };
}
