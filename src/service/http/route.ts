/* What a route is, and what it is given. */
import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import type { z } from 'zod';
import type { RunControl } from '../run-control.js';
import type { ProcessPool } from './process-pool.js';
import type { HttpLimits } from './limits.js';
import type { Metrics } from './metrics.js';

/** What the routes of one server share. */
export interface Api {
  readonly service: RunControl;
  readonly limits: HttpLimits;
  readonly token?: string;
  readonly metrics: Metrics;
  readonly parseTasks: ProcessPool;
  /** For uploads, exports and out-of-fold parses, which must not hold up a parse. */
  readonly fileTasks: ProcessPool;
  uploads: number;
}

export interface Call<Body, Query> {
  readonly api: Api;
  readonly context: Context;
  readonly params: Record<string, string>;
  readonly body: Body;
  readonly query: Query;
}

/** One operation. The server and its OpenAPI description are both made from these. */
export interface Route<Body = unknown, Query = unknown> {
  readonly id: string;
  readonly method: 'get' | 'post' | 'delete';
  /** With parameters in braces. */
  readonly path: string;
  readonly summary: string;
  /** Whether it answers without the token. */
  readonly open?: boolean;
  /** The schema of a JSON body, or the media type of one that `answer` reads itself. */
  readonly body?: z.ZodType<Body> | string;
  readonly query?: z.ZodType<Query> & Pick<z.ZodObject, 'shape'>;
  /** The schema of a JSON reply, or another media type. */
  readonly reply: z.ZodType | string;
  /** Whether success is 201 when something new was made. */
  readonly creates?: boolean;
  /** Whether it runs a model, whose encoder the server may have to download first. */
  readonly runsModel?: boolean;
  /** Gives a `Response`, or a value to send as JSON. */
  answer(call: Call<Body, Query>): unknown;
}

export function route<Body, Query>(definition: Route<Body, Query>): Route {
  return definition;
}

/** By default a web stream would read thousands of chunks ahead of a slow client. */
const ONE_CHUNK = { strategy: { highWaterMark: 1 } };

declare module 'hono' {
  interface ContextVariableMap {
    logFailure(error: unknown): void;
  }
}

/** Once a reply has begun, only a broken connection can tell the client that it is not whole. */
async function* brokenOnFailure(
  context: Context,
  content: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  try {
    yield* content;
  } catch (error) {
    context.var.logFailure(error);
    (context.env as HttpBindings).outgoing.destroy();
  }
}

export function download(
  context: Context,
  name: string,
  type: string,
  content: Uint8Array | string | AsyncIterable<Uint8Array>,
): Response {
  const streams = typeof content === 'object' && Symbol.asyncIterator in content;
  const body = streams
    ? Readable.toWeb(Readable.from(brokenOnFailure(context, content), { objectMode: false }), ONE_CHUNK)
    : content;
  return context.body(body as ReadableStream, 200, {
    'Content-Type': type,
    'Content-Disposition': `attachment; filename*=UTF-8''${encodeURIComponent(name)}`,
  });
}
