import { Option, type Command } from 'commander';
import { stopSignal } from '../runs/run-worker.js';
import { HTTP_LIMITS } from '../../service/http/limits.js';
import { DEFAULT_PORT, startServer } from '../../service/http/server.js';
import { jsonLog } from '../../../workers/log.js';
import type { WorkerOptions } from '../../../workers/worker.js';
import { addModelOptions } from '../open-model.js';
import { wholeNumber } from '../options/common.js';
import { note } from '../output.js';
import {
  addRedisOption,
  addWorkerOptions,
  within,
  withService,
  type ServiceFlags,
} from '../options/service.js';

interface Flags extends WorkerOptions, ServiceFlags {
  readonly host: string;
  readonly port: number;
  readonly token?: string;
  readonly uploadLimit: number;
  readonly worker?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the HTTP API and the page; with no Redis, run the jobs here too')
    .option('--port <n>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), DEFAULT_PORT)
    .option('--host <address>', 'the address to listen on; any but loopback needs a token', '127.0.0.1')
    .addOption(new Option('--token <secret>', 'what clients must show').env('KAKARI_TOKEN'))
    .option(
      '--upload-limit <MB>',
      'the largest corpus to accept',
      within(0.001, 10_000),
      HTTP_LIMITS.uploadBytes / 1e6,
    )
    .option('--worker', 'with Redis, take jobs here as well');
  for (const add of [addWorkerOptions, addRedisOption, addModelOptions]) add(command);
  command.action(serve);
}

function serve(flags: Flags): Promise<void> {
  const { host, port, token, uploadLimit } = flags;
  const signalled = stopSignal();
  return withService({ ...flags, keepRuns: true }, async (service) => {
    const limits = { uploadBytes: Math.round(uploadLimit * 1e6) };
    const server = await startServer(service, {
      host,
      port,
      token: token || undefined,
      limits,
      log: jsonLog,
    });
    try {
      const works = service.isLocal || flags.worker;
      if (works) await service.startWorker({ ...flags, log: jsonLog });
      const where = service.isLocal ? 'one at a time on this machine' : `through ${service.queue.location}`;
      note(`Serving ${server.url}. Jobs run ${where}, and the store is ${service.store.location}.`);
      await signalled;
    } finally {
      await server.close();
    }
  });
}
