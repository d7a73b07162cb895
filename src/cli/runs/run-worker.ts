/* Runs a worker in this process, for `kakari worker` and `kakari serve`. */
import type { Service } from '../../service/service.js';
import { jsonLog } from '../../../workers/log.js';
import type { WorkerOptions } from '../../../workers/worker.js';

/** Resolves on the first SIGINT or SIGTERM. A second ends the process at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const hear = (signal: NodeJS.Signals): void => {
      process.off('SIGINT', hear).off('SIGTERM', hear);
      resolve(signal);
    };
    process.on('SIGINT', hear).on('SIGTERM', hear);
  });
}

/** Works until it is signalled, then checkpoints and hands its jobs back. */
export async function runWorker(service: Service, options: WorkerOptions): Promise<void> {
  const signalled = stopSignal();
  const worker = await service.startWorker({ log: jsonLog, ...options });
  jsonLog({ level: 'info', event: 'stopping', signal: await signalled });
  await worker.stop();
  jsonLog({ level: 'info', event: 'stopped' });
}
