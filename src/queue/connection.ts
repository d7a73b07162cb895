/* Connecting to Redis, and putting its faults in the user's terms. */
import { Redis } from 'ioredis';
import { codeOf, KakariError, messageOf } from '../base/errors.js';
import { UnreachableError } from '../store/errors.js';

const CONNECT_MS = 2500;
const COMMAND_MS = 4000;
const RECONNECT_MS = 500;

/** A Redis URL, and the ways to speak of it without its password. */
export class RedisAddress {
  readonly location: string;
  private readonly secrets: string[];

  constructor(private readonly url: string) {
    const parsed = /^rediss?:\/\/./.test(url) && URL.canParse(url) ? new URL(url) : undefined;
    // An @ past the host means that a password with a / or a # in it was cut short.
    if (!parsed?.host || !/^\/?\d*$/.test(parsed.pathname) || `${parsed.search}${parsed.hash}`.includes('@'))
      throw badUrl();
    this.location = `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
    try {
      this.secrets = [
        parsed.password,
        decodeURIComponent(parsed.password),
        parsed.searchParams.get('password') ?? '',
      ];
    } catch {
      throw badUrl();
    }
  }

  /**
   * Fails within seconds if Redis does not answer; once connected it reconnects for ever. Meanwhile
   * a worker's connection holds its commands, and any other refuses them.
   */
  async connect({ forWorker = false } = {}): Promise<Redis> {
    const redis = new Redis(this.url, {
      lazyConnect: true,
      disconnectTimeout: 200,
      retryStrategy: () => RECONNECT_MS,
      ...(forWorker
        ? { maxRetriesPerRequest: null }
        : { maxRetriesPerRequest: 0, enableOfflineQueue: false, commandTimeout: COMMAND_MS }),
    });
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(reject, CONNECT_MS, new Error('it does not answer'));
        // The listener stays: later faults show in the commands that they fail.
        redis.on('error', reject).connect().then(resolve, reject);
      });
      return redis;
    } catch (error) {
      redis.disconnect();
      throw this.explain(error);
    } finally {
      clearTimeout(timer);
    }
  }

  explain(error: unknown): KakariError {
    if (error instanceof KakariError) return error;
    const said = this.secrets.reduce(
      (text, secret) => (secret ? text.replaceAll(secret, '…') : text),
      messageOf(error),
    );
    if (/^(NOAUTH|WRONGPASS)|\bAUTH\b/.test(messageOf(error))) {
      return new KakariError(
        `Redis at ${this.location} wants a different password`,
        'Give it as redis://:PASSWORD@HOST:PORT',
      );
    }
    const cause = said.replace(/\.$/, '');
    if ((error as Error).name === 'ReplyError')
      return new UnreachableError(`Redis at ${this.location} refused: ${cause}`);
    return new UnreachableError(
      `cannot reach Redis at ${this.location} (${codeOf(error) ?? (/offline|retries/i.test(cause) ? 'the connection was lost' : cause)})`,
      'Check that it is running, and check --redis or KAKARI_REDIS_URL',
    );
  }
}

function badUrl(): KakariError {
  return new KakariError(
    'the Redis URL is not valid',
    'Give redis://[:PASSWORD@]HOST[:PORT][/DATABASE], with any special characters of the password percent-encoded',
  );
}
