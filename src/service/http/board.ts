import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { HonoAdapter } from '@bull-board/hono';
import { serveStatic } from '@hono/node-server/serve-static';
import type { Hono } from 'hono';
import type { RedisQueue } from '../queue/redis.js';

/** Read-only, because a job changed here would no longer agree with its run's record. */
export function bullBoard(queue: RedisQueue, path: string): Hono {
  const serverAdapter = new HonoAdapter(serveStatic).setBasePath(path);
  const queues = Object.values(queue.queues).map((each) => new BullMQAdapter(each, { readOnlyMode: true }));
  const uiConfig = { boardTitle: 'Kakari', miscLinks: [{ text: 'Runs', url: '/' }] };
  createBullBoard({ queues, serverAdapter, options: { uiConfig } });
  return serverAdapter.registerPlugin();
}
