/* The page's calls to the server, and how it shows their errors. */
import type { ServiceInfo } from '../http/routes.js';

/** Fills `main`, and may keep it up to date until `signal` says that the user has left. */
export type View = (
  main: HTMLElement,
  context: { id: string; info: ServiceInfo; signal: AbortSignal },
) => Promise<void>;

export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
  }
}

const POLL_MS = 1000;

export function apiPath(...segments: string[]): string {
  return `api/${segments.map(encodeURIComponent).join('/')}`;
}

export async function call<T>(path: string, init?: RequestInit): Promise<T> {
  const response = await fetch(path, init).catch(() =>
    Promise.reject(new Refusal('the server does not answer.', 0)),
  );
  const reply = await response.json().catch(() => ({}));
  if (!response.ok)
    throw new Refusal(reply.error ?? `the server answered ${response.status}.`, response.status);
  return reply;
}

export function post<T>(path: string, body?: object): Promise<T> {
  return call(path, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  });
}

/** Stores a file under a name made from its own. */
export function upload<T>(place: 'corpora' | 'texts', file: File, { limits }: ServiceInfo): Promise<T> {
  if (file.size > limits.uploadBytes) {
    throw new Refusal(
      `${file.name} is past the limit of ${limits.uploadBytes.toLocaleString('en-US')} bytes. Gzip it first.`,
      0,
    );
  }
  const name = [...file.name.normalize().replace(/[^\p{L}\p{N}._-]+/gu, '-')]
    .slice(0, 40)
    .join('')
    .replace(/^[._-]+|\.+$/g, '');
  return call(`${apiPath(place)}?${new URLSearchParams({ name: name || 'corpus' })}`, {
    method: 'POST',
    body: file,
  });
}

/** Shows an error in `place`, by default at the top of the page. With no error, it clears the place. */
export function alert(error?: unknown, place = document.getElementById('alert')!): void {
  place.textContent = error instanceof Error ? error.message : '';
  place.hidden = error === undefined;
}

/** Calls `refresh` now, and then every second while the page is in view. */
export async function poll(signal: AbortSignal, refresh: () => Promise<void>): Promise<void> {
  await refresh();
  let failing = false;
  const again = async (): Promise<void> => {
    if (signal.aborted) return;
    try {
      if (!document.hidden) await refresh();
      if (failing) alert();
      failing = false;
    } catch (error) {
      failing = true;
      if (!signal.aborted) alert(error);
    }
    setTimeout(again, POLL_MS);
  };
  setTimeout(again, POLL_MS);
}
