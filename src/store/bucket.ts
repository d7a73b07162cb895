/* Blobs in an S3-compatible bucket, through AWS's SDK. Only a store at `s3://` loads this file. */
import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { codeOf, KakariError, messageOf } from '../base/errors.js';
import { inGroups, type BlobContent, type BlobEntry, type Blobs, type ByteRange } from './blobs.js';
import { configOf, NO_KEYS, type BucketOptions } from './bucket-config.js';
import { UnreachableError } from './errors.js';
import { createReserved } from './reservations.js';

export type { BucketOptions };

const LOCATION = /^s3:\/\/([a-z0-9][a-z0-9.-]+)((?:\/[\p{L}\p{N}_-][\p{L}\p{N}._-]*)*)\/?$/u;
/** An upload holds a few parts in memory, and may have 10,000 of them. */
const PART_BYTES = 16 << 20;
const RETRY_MS = 100;

const statusOf = (error: unknown): number | undefined =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

export class BucketBlobs implements Blobs {
  readonly location: string;
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly prefix: string;
  /** Whether the server honours `If-None-Match`, once that is known. */
  private conditional?: boolean;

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

  /** The SDK retries a request only until the reply's headers. A body that breaks off is resumed here. */
  async get(key: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    const last = range ? range.end - 1 : '';
    let pieces: Buffer[] = [];
    let tag: string | undefined;
    let [bytes, furthest, failures] = [0, 0, 0];
    for (;;) {
      const Range = range || bytes > 0 ? `bytes=${(range?.start ?? 0) + bytes}-${last}` : undefined;
      const command = new GetObjectCommand({ ...this.object(key), Range });
      const reply = await this.settle(this.client.send(command), 404, 416);
      const body = reply?.Body as Readable;
      if (bytes > 0 && !(tag && reply?.ETag === tag && reply.ContentRange)) {
        // The blob has been replaced meanwhile, or the server cannot resume.
        body?.destroy();
        [pieces, bytes] = [[], 0];
        continue;
      }
      // A range past the blob's end is empty, as it is in a folder.
      if (!reply) return range && (await this.has(key)) ? new Uint8Array() : undefined;
      tag = reply.ETag;
      try {
        for await (const piece of body) {
          pieces.push(piece);
          bytes += piece.length;
        }
        const content = Buffer.concat(pieces);
        return range && reply.$metadata.httpStatusCode === 200
          ? content.subarray(range.start, range.end)
          : content;
      } catch (error) {
        // A try that got further than any before it starts the count again.
        failures = bytes > furthest ? 1 : failures + 1;
        furthest = Math.max(furthest, bytes);
        if (failures >= (await this.client.config.maxAttempts())) throw this.unreachable(error);
        await sleep(RETRY_MS * Math.min(2 ** failures, 200) * Math.random());
      }
    }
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

  async create(key: string, Body: Uint8Array): Promise<boolean> {
    if (await this.has(key)) return false;
    this.conditional ??= await this.honoursCondition();
    if (this.conditional) await this.settle(this.putIfAbsent(key, Body), 409, 412);
    else await createReserved(this, key, Body);
    // A write whose reply was lost is refused when it is sent again, so only the content tells who won.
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

  private putIfAbsent(key: string, Body: Uint8Array): Promise<unknown> {
    return this.client.send(new PutObjectCommand({ ...this.object(key), Body, IfNoneMatch: '*' }));
  }

  /** Some servers refuse `If-None-Match`, and some overwrite in spite of it, so it is tried on a spare key. */
  private async honoursCondition(): Promise<boolean> {
    const key = `probe-${randomUUID()}`;
    const content = Buffer.from(key);
    await this.put(key, content);
    const status = await this.putIfAbsent(key, content)
      .then(
        () => 200,
        (error: unknown) =>
          [400, 412, 501].includes(statusOf(error)!) ? statusOf(error) : Promise.reject(this.explain(error)),
      )
      .finally(() => this.remove(key));
    return status === 412;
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
