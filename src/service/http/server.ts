/* Starting and stopping the HTTP server. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, KakariError, messageOf } from '../../base/errors.js';
import type { Service } from '../service.js';
import type { Log } from '../../../workers/log.js';
import { EncoderDownloads } from './encoder-downloads.js';
import { ProcessPool } from './process-pool.js';
import { HTTP_LIMITS, type HttpLimits } from './limits.js';
import { Metrics } from './metrics.js';

export const DEFAULT_PORT = 7380;
/** For receiving an upload, and again for reading it or writing an export. */
const FILE_TASK_SECONDS = 600;

export interface ServerOptions {
  /** Default `127.0.0.1`. Any but loopback needs a `token`. */
  readonly host?: string;
  /** Default 7380. 0 takes any free port. */
  readonly port?: number;
  readonly token?: string;
  readonly limits?: Partial<HttpLimits>;
  readonly log?: Log;
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

const LISTEN_FAULTS: Record<string, [cause: string, remedy: string]> = {
  EADDRINUSE: ['the port is in use', 'Give another with --port'],
  EACCES: ['permission denied', 'Give a --port above 1023'],
  EADDRNOTAVAIL: ['this machine has no such address', 'Check --host'],
};

/** Serves the HTTP API and the page. It starts no worker. */
export async function startServer(service: Service, options: ServerOptions = {}): Promise<Server> {
  const { host = '127.0.0.1', port = DEFAULT_PORT, token, log } = options;
  const [{ getRequestListener }, { makeApp }, { checkExposure }] = await Promise.all([
    import('@hono/node-server'),
    import('./app.js'),
    import('./guard.js'),
  ]);
  checkExposure(host, token);
  const limits = { ...HTTP_LIMITS, ...options.limits };
  const { parsesAtOnce: atOnce, parsesWaiting: waiting, parseSeconds: seconds } = limits;
  const encoders = new EncoderDownloads(log);
  const parseTasks = new ProcessPool(service.store, encoders, { atOnce, waiting, seconds });
  const fileTasks = new ProcessPool(service.store, encoders, {
    atOnce: 1,
    waiting,
    seconds: FILE_TASK_SECONDS,
  });
  const app = await makeApp(
    { service, limits, token, parseTasks, fileTasks, metrics: new Metrics(), uploads: 0 },
    log,
  );
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server = createServer({ requestTimeout: 1000 * FILE_TASK_SECONDS }, listener);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const [cause, remedy] = LISTEN_FAULTS[codeOf(error) ?? ''] ?? [messageOf(error), 'Check --host'];
    throw new KakariError(`cannot listen on ${host}:${port}: ${cause}`, remedy);
  }
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      parseTasks.close();
      fileTasks.close();
      encoders.close();
      await closed;
    },
  };
}
