/* Connecting to Redis, and putting its faults in the user's terms. */
import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import { codeOf, KakariError, messageOf } from '../base/errors.js';
import { UnreachableError } from '../store/errors.js';

const CONNECT_MS = 2500;
const COMMAND_MS = 4000;
const RECONNECT_MS = 500;
/**
 * A connection that owes a reply for this long is given up: its server may be gone without a word,
 * and TCP would take many minutes to say so. No command may block for longer. BullMQ's take 10 s at most.
 */
const SILENCE_MS = 15_000;
/** What a primary says once a failover has made it a replica. Redis 6 wraps these in a script's error. */
const DEMOTED = /(^|[ -])(READONLY You|MASTERDOWN Link|UNBLOCKED force)/;

/** A Redis URL, and the ways to speak of it without its password. */
export class RedisAddress {
  readonly location: string;
  private readonly secrets: string[];
  private readonly tls?: { servername?: string };

  constructor(private readonly url: string) {
    const parsed = /^rediss?:\/\/./.test(url) && URL.canParse(url) ? new URL(url) : undefined;
    // An @ past the host means that a password with a / or a # in it was cut short.
    if (!parsed?.host || !/^\/?\d*$/.test(parsed.pathname) || `${parsed.search}${parsed.hash}`.includes('@'))
      throw badUrl();
    this.location = `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
    // A proxy in front of many servers routes by the name, which Node sends only if it is told to.
    const host = parsed.hostname.replace(/^\[|[\].]$/g, '');
    if (parsed.protocol === 'rediss:') this.tls = isIP(host) ? {} : { servername: host };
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
   * a worker's connection holds its commands, and any other refuses them. BullMQ's blocking
   * connections are duplicates of this one, with the same options.
   */
  async connect({ forWorker = false } = {}): Promise<Redis> {
    const redis: Redis = new Redis(this.url, {
      tls: this.tls,
      lazyConnect: true,
      disconnectTimeout: 200,
      socketTimeout: SILENCE_MS,
      retryStrategy: () => RECONNECT_MS,
      // The address leads to the new primary. The command did nothing, so a worker sends it again: that is 2.
      reconnectOnError: (error) => {
        if (!DEMOTED.test(error.message)) return false;
        redis.emit('error', error);
        return forWorker ? 2 : 1;
      },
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
      // Its first write would wait for a primary for ever.
      if (forWorker && /^slave_read_only:1/m.test(await redis.info('replication'))) throw this.replica();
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
    const { previousErrors = [] } = error as { previousErrors?: unknown[] };
    if ([error, ...previousErrors].some((each) => DEMOTED.test(messageOf(each)))) return this.replica();
    const cause = said.replace(/\.$/, '');
    if (/CERT|UNABLE_TO_VERIFY/.test(codeOf(error) ?? '')) {
      return new UnreachableError(
        `the certificate of Redis at ${this.location} is refused (${codeOf(error)})`,
        "Use the name that it is for, and put a private authority's certificate in NODE_EXTRA_CA_CERTS",
      );
    }
    if ((error as Error).name === 'ReplyError')
      return new UnreachableError(`Redis at ${this.location} refused: ${cause}`);
    return new UnreachableError(
      `cannot reach Redis at ${this.location} (${codeOf(error) ?? (/offline|retries/i.test(cause) ? 'the connection was lost' : cause)})`,
      'Check that it is running, and check --redis or KAKARI_REDIS_URL',
    );
  }

  private replica(): UnreachableError {
    return new UnreachableError(
      `Redis at ${this.location} is a read-only replica`,
      "After a failover that passes in a moment. If it lasts, give the primary's address",
    );
  }
}

function badUrl(): KakariError {
  return new KakariError(
    'the Redis URL is not valid',
    'Give redis://[:PASSWORD@]HOST[:PORT][/DATABASE], with any special characters of the password percent-encoded',
  );
}
