/* One try at a request: its redirects, its stalls, and its failures in the user's terms. */
import { codeOf, messageOf } from '../base/errors.js';
import { openRoute, type Route } from './proxy.js';
import { Failure, numberSetting } from './retry.js';

const MOST_REDIRECTS = 10;
const STALL_SECONDS = 30;
/** Node's fetch gives up on a silent server after this long. */
const LONGEST_STALL_SECONDS = 300;
const REDIRECTS = [301, 302, 303, 307, 308];
const TRANSIENT = [408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524];
const PROXY_REMEDY = 'Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY, and the password in them';

export interface Request {
  readonly url: string;
  readonly method?: 'GET' | 'HEAD';
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent to the origin of `url`, and never to another that it redirects to. */
  readonly token?: string;
  readonly signal?: AbortSignal;
  /** How long the server may stay silent. */
  readonly stallSeconds?: number;
  /** Hears each redirect, and says whether to follow it. */
  readonly follow?: (headers: Headers, sameOrigin: boolean) => boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: AsyncGenerator<Uint8Array, void>;
}

/** Gives `read` the reply. Whatever goes wrong on the way, or while the body comes, is a `Failure`. */
export async function request<T>(wanted: Request, read: (reply: Reply) => T | Promise<T>): Promise<T> {
  const patience = numberSetting('KAKARI_DOWNLOAD_TIMEOUT') || wanted.stallSeconds || STALL_SECONDS;
  const seconds = Math.min(patience, LONGEST_STALL_SECONDS);
  const stop = new AbortController();
  const abort = (): void => stop.abort(wanted.signal!.reason);
  const stall = (): void => stop.abort(new Failure(`nothing came for ${seconds} s`, { transient: true }));
  async function watched<R>(step: Promise<R>): Promise<R> {
    const timer = setTimeout(stall, 1000 * seconds);
    try {
      return await step;
    } catch (error) {
      stop.signal.throwIfAborted();
      throw networkFailure(error);
    } finally {
      clearTimeout(timer);
    }
  }
  async function* bodyOf({ body }: Response): AsyncGenerator<Uint8Array, void> {
    const reader = body?.getReader();
    for (let piece; reader && (piece = (await watched(reader.read())).value);) yield piece;
  }

  wanted.signal?.throwIfAborted();
  wanted.signal?.addEventListener('abort', abort);
  const routes: Route[] = [];
  try {
    let url = httpUrl(wanted.url);
    const { origin } = url;
    const authorization = authorizationOf(url, wanted.token);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      url.username = url.password = '';
      const headers = {
        'accept-encoding': 'identity',
        'user-agent': 'kakari',
        ...wanted.headers,
        ...(authorization && url.origin === origin && { authorization }),
      };
      const route = await openRoute(url);
      routes.push(route);
      const init = { method: wanted.method, headers, redirect: 'manual', signal: stop.signal } as const;
      const response = await watched(route.fetch(url, init));
      const location = REDIRECTS.includes(response.status) && response.headers.get('location');
      if (!location && !response.ok) throw refusal(response);
      if (location) url = httpUrl(location, url);
      if (!location || wanted.follow?.(response.headers, url.origin === origin) === false)
        return await read({ status: response.status, headers: response.headers, body: bodyOf(response) });
      await response.body?.cancel().catch(() => undefined);
    }
    throw new Failure(`more than ${MOST_REDIRECTS} redirects`);
  } finally {
    wanted.signal?.removeEventListener('abort', abort);
    stop.abort();
    await Promise.all(routes.map((route) => route.close()));
  }
}

function httpUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new Failure(base ? 'it redirects to an address that is not HTTP' : 'it is not an HTTP address');
}

function authorizationOf({ username, password }: URL, token?: string): string | undefined {
  if (!username) return token && `Bearer ${token}`;
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}

function refusal({ status, headers }: Response): Failure {
  const kind = { transient: TRANSIENT.includes(status), seconds: waitOf(status, headers) };
  return new Failure(`HTTP ${status}`, { ...kind, response: { status, headers } });
}

/** `Retry-After` holds seconds or a date. The Hub sends `RateLimit` instead, with the seconds as `t`. */
function waitOf(status: number, headers: Headers): number | undefined {
  const limit = status === 429 ? /;\s*t\s*=\s*(\d+)/.exec(headers.get('ratelimit') ?? '')?.[1] : undefined;
  const after = headers.get('retry-after') ?? limit ?? '';
  if (/^\d+(\.\d+)?$/.test(after)) return Number(after);
  // The server's own clock, since ours may differ.
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return Math.ceil((Date.parse(after) - now) / 1000) || undefined;
}

function networkFailure(error: unknown): Failure {
  let root = error;
  // fetch wraps the system's error, and a host with several addresses gives one for each.
  for (let inner; (inner = (root as Error).cause ?? (root as AggregateError).errors?.[0]);) root = inner;
  const [code, message] = [String(codeOf(root)), messageOf(root).trim()];
  const proxyStatus = Number(/^Proxy .*?\((\d{3})\)/.exec(message)?.[1]);
  if (proxyStatus) {
    const transient = TRANSIENT.includes(proxyStatus);
    return new Failure(`the proxy answered ${proxyStatus}`, { transient, remedy: PROXY_REMEDY });
  }
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) {
    const remedy = "If your network signs certificates itself, name its authority's in NODE_EXTRA_CA_CERTS";
    return new Failure(message, { remedy });
  }
  if (code === 'ENOTFOUND')
    return new Failure(`no host is named ${(root as { hostname?: string }).hostname}`, {
      remedy: 'Check the network. Behind a proxy, set HTTPS_PROXY',
    });
  if (['UND_ERR_SOCKET', 'ECONNRESET', 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH'].includes(code))
    return new Failure('the connection broke off', { transient: true });
  return new Failure(message, { transient: codeOf(root) !== undefined && !code.startsWith('ERR_SSL') });
}
