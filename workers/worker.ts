/* A worker's process, which is what `kakari worker` runs. */
import type { Service } from '../src/service/service.js';
import { jsonLog } from '../src/service/worker/log.js';
import type { WorkerOptions } from '../src/service/worker/worker.js';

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
