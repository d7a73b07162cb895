/* Blobs in an S3-compatible bucket, through AWS's SDK. Only a store at `s3://` loads this file. */
import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
  type S3ClientConfig,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { codeOf, KakariError, messageOf } from '../base/errors.js';
import { inGroups, type BlobContent, type BlobEntry, type Blobs, type ByteRange } from './blobs.js';
import { UnreachableError } from './errors.js';

export interface BucketOptions {
  /** Default: `KAKARI_S3_ENDPOINT`, `AWS_ENDPOINT_URL`, the profile's, or Amazon's for the region. */
  readonly endpoint?: string;
  /** Default: `AWS_REGION`, the profile's or the instance's, or `us-east-1`. */
  readonly region?: string;
  /** Default: `AWS_ACCESS_KEY_ID`. Without keys, AWS's profiles and roles are tried. */
  readonly accessKeyId?: string;
  /** Default: `AWS_SECRET_ACCESS_KEY`. */
  readonly secretAccessKey?: string;
  /** Default: `AWS_SESSION_TOKEN`. */
  readonly sessionToken?: string;
}

const LOCATION = /^s3:\/\/([a-z0-9][a-z0-9.-]+)((?:\/[\p{L}\p{N}_-][\p{L}\p{N}._-]*)*)\/?$/u;
const DEFAULT_REGION = 'us-east-1';
/** The SDK would wait for ever. These limit silence, not the length of a transfer. */
const TIMEOUTS = { connectionTimeout: 10_000, socketTimeout: 30_000 };
/** An upload holds a few parts in memory, and may have 10,000 of them. */
const PART_BYTES = 16 << 20;
const NO_KEYS = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or give the machine a role';

const statusOf = (error: unknown): number | undefined =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

function configOf(location: string, options: BucketOptions): S3ClientConfig {
  const { env } = process;
  const {
    region = env.AWS_REGION || env.AWS_DEFAULT_REGION,
    endpoint = env.KAKARI_S3_ENDPOINT || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined,
    accessKeyId = env.AWS_ACCESS_KEY_ID,
    secretAccessKey = env.AWS_SECRET_ACCESS_KEY,
    sessionToken = env.AWS_SESSION_TOKEN || undefined,
  } = options;
  if (!accessKeyId !== !secretAccessKey)
    throw new KakariError(`one of the two keys for ${location} is missing`, NO_KEYS);
  if (endpoint !== undefined && !(/^https?:\/\/[^@]+$/.test(endpoint) && URL.canParse(endpoint)))
    throw new KakariError("the bucket's endpoint is not a plain URL", 'Give one such as http://HOST:9000');
  const credentials = accessKeyId
    ? { accessKeyId, secretAccessKey: secretAccessKey!, sessionToken }
    : undefined;
  // Whoever gives keys may not be on AWS, where asking the instance for its region only costs time.
  let found =
    region || (credentials && !env.AWS_PROFILE) ? Promise.resolve(region || DEFAULT_REGION) : undefined;
  return {
    endpoint,
    credentials,
    region: () => (found ??= new S3Client({}).config.region().catch(() => DEFAULT_REGION)),
    followRegionRedirects: true,
    forcePathStyle: true,
    // Many other servers refuse the SDK's optional checksums. The signature covers each body anyway.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: TIMEOUTS,
  };
}

export class BucketBlobs implements Blobs {
  readonly location: string;
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly prefix: string;

  constructor(location: string, options: BucketOptions = {}) {
    const [, bucket, path] = LOCATION.exec(location) ?? [];
    if (!bucket)
      throw new KakariError('the store is not a valid bucket', 'Give s3://BUCKET or s3://BUCKET/FOLDER');
    this.location = `s3://${bucket}${path}`;
    this.bucket = bucket;
    this.prefix = path && `${path.slice(1)}/`;
    // On Node 20 it warns of its own later versions, which package.json does not take.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    this.client = new S3Client(configOf(this.location, options));
  }

  async get(key: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    const Range = range && `bytes=${range.start}-${range.end - 1}`;
    const command = new GetObjectCommand({ ...this.object(key), Range });
    const reply = await this.settle(this.client.send(command), 404);
    return reply?.Body!.transformToByteArray().catch((error) => Promise.reject(this.unreachable(error)));
  }

  async has(key: string): Promise<boolean> {
    return (await this.settle(this.client.send(new HeadObjectCommand(this.object(key))), 404)) !== undefined;
  }

  /** A large blob goes in parts, each retried alone, and appears only once all are there. */
  async put(key: string, content: BlobContent): Promise<void> {
    const Body = content instanceof Uint8Array ? content : Readable.from(content, { objectMode: false });
    const params = { ...this.object(key), Body };
    await this.settle(new Upload({ client: this.client, params, partSize: PART_BYTES, queueSize: 2 }).done());
  }

  /** The look before and after is for servers that ignore `If-None-Match`, and for a reply that was lost. */
  async create(key: string, Body: Uint8Array): Promise<boolean> {
    if (await this.has(key)) return false;
    const command = new PutObjectCommand({ ...this.object(key), Body, IfNoneMatch: '*' });
    await this.settle(this.client.send(command), 409, 412);
    return Buffer.compare(Body, (await this.get(key)) ?? new Uint8Array()) === 0;
  }

  async list(folder: string): Promise<BlobEntry[]> {
    const { client, bucket, prefix } = this;
    const entries: BlobEntry[] = [];
    const read = async (): Promise<void> => {
      for await (const page of paginateListObjectsV2(
        { client },
        { Bucket: bucket, Prefix: `${prefix}${folder}/` },
      ))
        for (const { Key, LastModified } of page.Contents ?? [])
          entries.push({ key: Key!.slice(prefix.length), modified: LastModified!.getTime() });
    };
    await this.settle(read());
    return entries;
  }

  async remove(key: string): Promise<void> {
    await this.settle(this.client.send(new DeleteObjectCommand(this.object(key))), 404);
  }

  async removeFolder(folder: string): Promise<void> {
    await inGroups(await this.list(folder), ({ key }) => this.remove(key));
  }

  private object(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }

  /** Gives nothing for the `expected` statuses, which are answers and not faults. */
  private async settle<T>(request: Promise<T>, ...expected: number[]): Promise<T | undefined> {
    try {
      return await request;
    } catch (error) {
      if (expected.includes(statusOf(error)!) && (error as Error).name !== 'NoSuchBucket') return undefined;
      throw this.explain(error);
    }
  }

  private explain(error: unknown): unknown {
    if (!(error instanceof Error)) return error;
    if (/^(Credentials|Token)ProviderError$/.test(error.name))
      return new KakariError(`there are no keys for ${this.location} (${error.message})`, NO_KEYS);
    // The SDK marks what it has tried. Any other error came from the content being written.
    if (!('$metadata' in error)) return error;
    const status = statusOf(error);
    if (!status || status >= 500 || status === 429 || error.name === 'RequestTimeout')
      return this.unreachable(error);
    return new KakariError(
      `${this.location} refused a request: ${/^Unknown|^\d+$/.test(error.name) ? `status ${status}` : error.name}`,
      error.name === 'NoSuchBucket'
        ? 'Create the bucket first'
        : "Check the keys, the region and the bucket's policy",
    );
  }

  private unreachable(error: unknown): UnreachableError {
    const { name, $metadata } = error as S3ServiceException;
    const status = $metadata?.httpStatusCode;
    const named = error instanceof S3ServiceException || name === 'TimeoutError';
    const fault = codeOf(error) ?? (named ? name : status ? `status ${status}` : messageOf(error));
    return new UnreachableError(
      `cannot use ${this.location}: ${fault}`,
      'Check the network and KAKARI_S3_ENDPOINT, and that the server is running',
    );
  }
}
