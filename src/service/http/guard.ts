/* Who may use the server: this machine alone, or whoever has the token; and never another site's page. */
import { timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { hexDigest } from '../../base/digest.js';
import { KakariError } from '../../base/errors.js';
import { HttpError } from './limits.js';

const COOKIE = 'kakari-session';
const SHORTEST_TOKEN = 16;

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1])$/i.test(host);
}

export function checkExposure(host: string, token?: string): void {
  const remedy = 'Set KAKARI_TOKEN to a secret, such as the output of "openssl rand -hex 24"';
  if (token === undefined) {
    if (!isLoopback(host))
      throw new KakariError(`listening on ${host || 'every address'} needs a token`, remedy);
  } else if (token.length < SHORTEST_TOKEN || /[^!-~]/.test(token)) {
    throw new KakariError(
      `the token needs ${SHORTEST_TOKEN} ASCII characters or more, and no spaces`,
      remedy,
    );
  }
}

function same(given: string | undefined, secret: string): boolean {
  return (
    given !== undefined && timingSafeEqual(Buffer.from(hexDigest(given)), Buffer.from(hexDigest(secret)))
  );
}

const sessionOf = (token: string): string => hexDigest(`session ${token}`);

/** Browsers say where a request comes from. Other programs say nothing, and are let through. */
function isForeign({ req }: Context): boolean {
  const site = req.header('sec-fetch-site');
  const link = req.method === 'GET' && req.path === '/' && req.header('sec-fetch-mode') === 'navigate';
  if (site !== undefined) return site !== 'same-origin' && site !== 'none' && !link;
  const origin = req.header('origin');
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== req.header('host');
}

export function refuseOtherSites(token?: string): MiddlewareHandler {
  return async (context, next) => {
    // A site can point its own name at 127.0.0.1, and its page then counts as this server's.
    const host = (context.req.header('host') ?? '').replace(/:\d+$/, '');
    if (token === undefined && !isLoopback(host)) {
      throw new HttpError(
        403,
        'without a token this server answers only to localhost',
        'Start it with KAKARI_TOKEN',
      );
    }
    if (isForeign(context)) throw new HttpError(403, "another site's page may not use this server");
    await next();
  };
}

function unknownClient(context: Context, cause: string): HttpError {
  context.header('WWW-Authenticate', 'Bearer');
  return new HttpError(
    401,
    cause,
    'Send the one that the server was started with, as Authorization: Bearer TOKEN',
  );
}

export function requireToken(token?: string): MiddlewareHandler {
  return async (context, next) => {
    const bearer = /^Bearer +(\S+)$/i.exec(context.req.header('authorization') ?? '')?.[1];
    if (token !== undefined && !same(bearer, token) && !same(getCookie(context, COOKIE), sessionOf(token))) {
      throw unknownClient(context, bearer ? 'the token is wrong' : 'this server needs a token');
    }
    await next();
  };
}

/** Lets a browser follow links and event streams, which cannot carry a header. */
export function startSession(context: Context, token?: string): void {
  if (token === undefined) return;
  const secure = context.req.header('origin')?.startsWith('https:');
  setCookie(context, COOKIE, sessionOf(token), { httpOnly: true, sameSite: 'Strict', path: '/', secure });
}
