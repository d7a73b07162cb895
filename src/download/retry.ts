/* Which failures are worth another try, and how long to wait for it. */
import { setTimeout } from 'node:timers/promises';
import { KakariError } from '../base/errors.js';
import { shownUrl } from './progress.js';

const RETRIES = 5;
const FIRST_WAIT_SECONDS = 0.5;
const LONGEST_BACKOFF_SECONDS = 30;
/** The Hub counts requests over five minutes. */
const LONGEST_WAIT_SECONDS = 600;

export interface FailureKind {
  /** Whether the same request could succeed later. */
  readonly transient?: boolean;
  /** How long the server asks us to wait. */
  readonly seconds?: number;
  /** In place of the caller's. */
  readonly remedy?: string;
  /** The server's refusal, if it answered. */
  readonly response?: Pick<Response, 'status' | 'headers'>;
}

/** One try's failure. Its message is the bare cause. */
export class Failure extends Error {
  constructor(
    cause: string,
    readonly kind: FailureKind = {},
  ) {
    super(cause);
  }
}

/** A download that was given up. */
export class DownloadError extends KakariError {
  constructor(
    readonly failure: Failure,
    remedy: string,
    url: string,
  ) {
    super(`the download failed (${failure.message})`, failure.kind.remedy ?? remedy, { file: shownUrl(url) });
  }
}

/** A number from the environment, if it is set. */
export function numberSetting(name: string): number | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  if (Number(text) >= 0) return Number(text);
  throw new KakariError(`${name} is ${JSON.stringify(text)}`, 'Set it to a number, or unset it');
}

export async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(1000 * seconds, undefined, { signal }).catch(() => signal!.throwIfAborted());
}

export interface RetryOptions {
  readonly url: string;
  /** What the user can do if it fails for good. */
  readonly remedy: string;
  readonly retries?: number;
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
  /** How far the work has come. A try that gets further than any before it starts the count anew. */
  readonly reached?: () => number;
}

export async function withRetries<T>(attempt: () => Promise<T>, options: RetryOptions): Promise<T> {
  const { url, remedy, signal, reached = () => 0 } = options;
  const retries = options.retries ?? numberSetting('KAKARI_DOWNLOAD_RETRIES') ?? RETRIES;
  for (let failures = 0, furthest = reached(); ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof Failure)) throw error;
      if (reached() > furthest) [failures, furthest] = [0, reached()];
      const { transient, seconds = 0 } = error.kind;
      if (!transient || failures >= retries) throw new DownloadError(error, remedy, url);
      if (seconds > LONGEST_WAIT_SECONDS) {
        const later = `The server asks for a wait: try again in ${Math.ceil(seconds / 60)} minutes`;
        throw new DownloadError(error, later, url);
      }
      const wait = Math.max(seconds, Math.min(FIRST_WAIT_SECONDS * 2 ** failures, LONGEST_BACKOFF_SECONDS));
      options.onNote?.(`The download failed (${error.message}). Trying again in ${wait} s`);
      await pause(wait, signal);
    }
  }
}
