/* Bull Board, a view of BullMQ's own queues. */
import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { HonoAdapter } from '@bull-board/hono';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono, type MiddlewareHandler } from 'hono';
import type { RedisQueue } from '../../queue/redis.js';

/** Its page would fetch fonts from another host, and a content security policy does not stop a preconnect. */
const dropOutsideLinks: MiddlewareHandler = async (context, next) => {
  await next();
  if (!context.res.headers.get('content-type')?.startsWith('text/html')) return;
  const page = await context.res.text();
  context.res = new Response(page.replace(/<link\b[^>]*"https?:[^>]*>/g, ''), context.res);
};

/** Read-only, because a job changed here would no longer agree with its run's record. */
export function bullBoard(queue: RedisQueue, path: string): Hono {
  const serverAdapter = new HonoAdapter(serveStatic).setBasePath(path);
  const queues = Object.values(queue.queues).map((each) => new BullMQAdapter(each, { readOnlyMode: true }));
  const uiConfig = { boardTitle: 'Kakari', miscLinks: [{ text: 'Runs', url: '/' }] };
  createBullBoard({ queues, serverAdapter, options: { uiConfig } });
  return new Hono().use(dropOutsideLinks).route('/', serverAdapter.registerPlugin());
}
