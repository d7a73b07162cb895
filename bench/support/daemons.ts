/* Starting and stopping Redis and workers, for the benchmarks of the queue. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Daemon {
  readonly child: ChildProcess;
  /** Gives the next line of its output that holds the words. */
  says(words: string): Promise<string>;
  stop(): Promise<void>;
}

export function startDaemon(program: string, args: readonly string[]): Daemon {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const lines = createInterface(child.stdout);
  const says = (words: string): Promise<string> =>
    new Promise((resolve, reject) => {
      lines.on('line', (line) => line.includes(words) && resolve(line));
      child.once('error', reject).once('exit', () => reject(new Error(`${program} ended early`)));
    });
  const stop = async (): Promise<void> => {
    if (child.pid !== undefined && child.kill()) await once(child, 'exit');
  };
  return { child, says, stop };
}

export interface RedisServer {
  readonly url: string;
  readonly child: ChildProcess;
  /** Kills it, and starts it again a second later from its file. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

/** On a free port of loopback, with its append-only file in `folder`. */
export async function startRedis(folder: string): Promise<RedisServer> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--dir', folder, '--appendonly', 'yes'];
  let redis: Daemon;
  const start = (): Promise<string> => (redis = startDaemon('redis-server', args)).says('Ready to accept');
  const restart = async (): Promise<void> => {
    redis.child.kill('SIGKILL');
    await Promise.all([once(redis.child, 'exit'), sleep(1000)]);
    await start();
  };
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    get child() {
      return redis.child;
    },
    restart,
    stop: () => redis.stop(),
  };
}
