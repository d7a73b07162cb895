/* The server's limits, and reading a request's body within them. */
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { KakariError } from '../../base/errors.js';

export const HTTP_LIMITS = {
  /** A corpus as sent, gzipped or not. */
  uploadBytes: 200_000_000,
  uploadsAtOnce: 4,
  /** Any JSON body. */
  jsonBytes: 1_000_000,
  parseCharacters: 100_000,
  parseSeconds: 30,
  /** Parses that run side by side, and how many more may wait. */
  parsesAtOnce: 2,
  parsesWaiting: 32,
};

export type HttpLimits = typeof HTTP_LIMITS;

/** A refusal that has its own status. */
export class HttpError extends KakariError {
  constructor(
    readonly status: ContentfulStatusCode,
    cause: string,
    remedy?: string,
    readonly headers?: Record<string, string>,
  ) {
    super(cause, remedy);
  }
}

/** A request's body. One that says it is too large is refused unread, and any other as it passes the limit. */
export async function* bodyOf(request: Request, limit: number, remedy: string): AsyncGenerator<Uint8Array> {
  const tooLarge = (): HttpError =>
    new HttpError(413, `the request is past the limit of ${limit.toLocaleString('en-US')} bytes`, remedy);
  if (Number(request.headers.get('content-length')) > limit) throw tooLarge();
  // Cancelling the stream would close the connection before the refusal could be sent.
  const reader = request.body?.getReader();
  for (let size = 0; reader;) {
    const { done, value } = await reader.read();
    if (done) return;
    if ((size += value.length) > limit) throw tooLarge();
    yield value;
  }
}

export async function jsonOf(request: Request, limit: number): Promise<Record<string, unknown>> {
  if (!/^application\/json\b/i.test(request.headers.get('content-type') ?? '')) {
    throw new HttpError(415, 'the body must be JSON', 'Send Content-Type: application/json');
  }
  const chunks: Uint8Array[] = [];
  for await (const chunk of bodyOf(request, limit, 'Send less at a time')) chunks.push(chunk);
  let body: unknown;
  try {
    body = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks)));
  } catch (error) {
    throw new KakariError(
      error instanceof SyntaxError ? `the body is not JSON: ${error.message}` : 'the body is not UTF-8',
    );
  }
  if (typeof body === 'object' && body !== null && !Array.isArray(body))
    return body as Record<string, unknown>;
  throw new KakariError('the body is not a JSON object');
}
