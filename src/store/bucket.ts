/* An S3-compatible bucket. Keys come from the options or the environment, and are looked for nowhere else. */
import { setTimeout } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import { codeOf, KakariError, messageOf } from '../base/errors.js';
import type { BlobEntry, Blobs } from './blobs.js';
import { UnreachableError } from './errors.js';

export interface BucketOptions {
  /** Default: `KAKARI_S3_ENDPOINT`, `AWS_ENDPOINT_URL`, or Amazon's for the region. */
  readonly endpoint?: string;
  /** Default: `AWS_REGION`, or `us-east-1`. */
  readonly region?: string;
  /** Default: `AWS_ACCESS_KEY_ID`. */
  readonly accessKeyId?: string;
  /** Default: `AWS_SECRET_ACCESS_KEY`. */
  readonly secretAccessKey?: string;
  /** Default: `AWS_SESSION_TOKEN`. */
  readonly sessionToken?: string;
}

interface Call {
  readonly body?: Uint8Array;
  readonly headers?: Record<string, string>;
  readonly query?: Record<string, string>;
  /** Statuses that are answers, not faults. */
  readonly expect?: readonly number[];
}

const LOCATION = /^s3:\/\/([a-z0-9][a-z0-9.-]+)((?:\/[\p{L}\p{N}_-][\p{L}\p{N}._-]*)*)\/?$/u;
const RETRY_DELAYS_MS = [100, 400, 1500];
const ANSWER_MS = 20_000;
const TRANSFER_MS = 600_000;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The contents of each `<name>` element. S3's replies are too plain to need an XML parser. */
function elements(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'gs')), (match) => match[1]);
}

function textOf(xml: string, name: string): string | undefined {
  return elements(xml, name)[0]?.replace(/&(#?)(\w+);/g, (whole, numeric, code) =>
    numeric ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[code] ?? whole),
  );
}

export class BucketBlobs implements Blobs {
  readonly location: string;
  private readonly client: AwsClient;
  private readonly bucket: URL;
  private readonly prefix: string;

  constructor(location: string, options: BucketOptions = {}) {
    const { env } = process;
    const [, bucket, path] = LOCATION.exec(location) ?? [];
    if (!bucket)
      throw new KakariError('the store is not a valid bucket', 'Give s3://BUCKET or s3://BUCKET/FOLDER');
    const {
      region = env.AWS_REGION || 'us-east-1',
      endpoint = env.KAKARI_S3_ENDPOINT || env.AWS_ENDPOINT_URL || `https://s3.${region}.amazonaws.com`,
      accessKeyId = env.AWS_ACCESS_KEY_ID,
      secretAccessKey = env.AWS_SECRET_ACCESS_KEY,
      sessionToken = env.AWS_SESSION_TOKEN,
    } = options;
    this.location = `s3://${bucket}${path}`;
    if (!accessKeyId || !secretAccessKey) {
      throw new KakariError(
        `there are no keys for ${this.location}`,
        'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY',
      );
    }
    if (!/^https?:\/\/[^@]+$/.test(endpoint) || !URL.canParse(endpoint)) {
      throw new KakariError("the bucket's endpoint is not a plain URL", 'Give one such as http://HOST:9000');
    }
    this.client = new AwsClient({ accessKeyId, secretAccessKey, sessionToken, region, service: 's3' });
    this.bucket = new URL(`${endpoint.replace(/\/$/, '')}/${bucket}`);
    this.prefix = path && `${path.slice(1)}/`;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const { status, body } = await this.call('GET', key, { expect: [404] });
    return status === 404 ? undefined : body;
  }

  async has(key: string): Promise<boolean> {
    return (await this.call('HEAD', key, { expect: [404] })).status !== 404;
  }

  async put(key: string, body: Uint8Array): Promise<void> {
    await this.call('PUT', key, { body });
  }

  /** The look before and after is for servers that ignore `If-None-Match`, and for a reply that was lost. */
  async create(key: string, body: Uint8Array): Promise<boolean> {
    if (await this.has(key)) return false;
    await this.call('PUT', key, { body, headers: { 'If-None-Match': '*' }, expect: [409, 412] });
    return Buffer.compare(body, (await this.get(key)) ?? new Uint8Array()) === 0;
  }

  async list(folder: string): Promise<BlobEntry[]> {
    const entries: BlobEntry[] = [];
    for (let marker = '', more = true; more;) {
      const query = { prefix: `${this.prefix}${folder}/`, ...(marker && { marker }) };
      const xml = (await this.call('GET', undefined, { query })).body.toString();
      const page = elements(xml, 'Contents');
      for (const item of page) {
        marker = textOf(item, 'Key')!;
        entries.push({
          key: marker.slice(this.prefix.length),
          modified: Date.parse(textOf(item, 'LastModified')!),
        });
      }
      more = textOf(xml, 'IsTruncated') === 'true' && page.length > 0;
    }
    return entries;
  }

  async remove(key: string): Promise<void> {
    await this.call('DELETE', key, { expect: [404] });
  }

  async removeFolder(folder: string): Promise<void> {
    for (const { key } of await this.list(folder)) await this.remove(key);
  }

  private async call(
    method: string,
    key: string | undefined,
    call: Call,
  ): Promise<{ status: number; body: Buffer }> {
    const url = new URL(this.bucket);
    if (key) url.pathname += `/${(this.prefix + key).split('/').map(encodeURIComponent).join('/')}`;
    url.search = new URLSearchParams(call.query).toString();
    const { status, body } = await this.exchange(method, url, call);
    if (status < 300) return { status, body };
    const code = textOf(body.toString(), 'Code');
    if (call.expect?.includes(status) && code !== 'NoSuchBucket') return { status, body };
    throw new KakariError(
      `${this.location} refused a request: ${code ?? `status ${status}`}`,
      code === 'NoSuchBucket'
        ? 'Create the bucket first'
        : "Check the keys, the region and the bucket's policy",
    );
  }

  private async exchange(
    method: string,
    url: URL,
    { body, headers }: Call,
  ): Promise<{ status: number; body: Buffer }> {
    for (let tries = 0; ; tries++) {
      let fault: string;
      const stop = new AbortController();
      const giveUp = (after: number): NodeJS.Timeout =>
        globalThis.setTimeout(() => stop.abort(new Error('it timed out')), after);
      let timer = giveUp(body ? TRANSFER_MS : ANSWER_MS);
      try {
        const request = await this.client.sign(url, { method, headers, body: body as BodyInit });
        const response = await fetch(request, { signal: stop.signal, redirect: 'manual' });
        clearTimeout(timer);
        timer = giveUp(TRANSFER_MS);
        const { status } = response;
        const content = Buffer.from(await response.arrayBuffer());
        if (status < 500 && status !== 429) return { status, body: content };
        fault = textOf(content.toString(), 'Code') ?? `status ${status}`;
      } catch (error) {
        fault = codeOf((error as Error).cause) ?? messageOf(error);
      } finally {
        clearTimeout(timer);
      }
      if (tries === RETRY_DELAYS_MS.length || stop.signal.aborted) {
        const cause = `cannot use ${this.location} at ${this.bucket.origin}: ${fault}`;
        throw new UnreachableError(cause, 'Check KAKARI_S3_ENDPOINT, and that the server is running');
      }
      await setTimeout(RETRY_DELAYS_MS[tries]);
    }
  }
}
