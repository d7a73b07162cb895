/* The part of a file that has come so far, and the requests that complete it. */
import { open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { isAsExpected, type Expected } from './digest.js';
import { describeSize, type DownloadOptions } from './progress.js';
import { request, type Reply, type Request } from './request.js';
import { Failure } from './retry.js';

export interface Source extends Expected, Pick<Request, 'url' | 'token' | 'stallSeconds'> {
  /** What progress calls it. */
  readonly name: string;
  /** What the user can do if it cannot be had. */
  readonly remedy: string;
  /** The most bytes to accept, where the size is not known. */
  readonly limit?: number;
}

/** No file that Kakari downloads begins with a tag. */
const MARKUP = /^\s*<[!?a-z]/i;

/** What `If-Range` may carry: a strong ETag, or else a date. */
function validatorOf(headers: Headers): string {
  const etag = headers.get('etag');
  return (etag && !etag.startsWith('W/') ? etag : headers.get('last-modified')) ?? '';
}

/** Whether fetch has unpacked the body, so that the server's lengths and ranges are not of what we get. */
const isEncoded = (headers: Headers): boolean =>
  (headers.get('content-encoding') ?? 'identity') !== 'identity';

export class Part {
  bytes = 0;
  private total?: number;
  /** Beside the part. It says which content the part is the start of: its digest, or the server's validator. */
  private readonly versionFile: string;

  constructor(
    readonly path: string,
    private readonly source: Source,
    private readonly options: DownloadOptions,
  ) {
    this.versionFile = `${path}-of`;
    this.total = source.size;
  }

  report(note?: string): void {
    const { bytes, total } = this;
    this.options.onDownload?.({ file: this.source.name, bytes, total, ...(note && { note }) });
  }

  async measure(): Promise<void> {
    this.bytes = (await stat(this.path).catch(() => undefined))?.size ?? 0;
  }

  async remove(): Promise<void> {
    this.bytes = 0;
    for (const path of [this.path, this.versionFile]) await rm(path, { force: true });
  }

  /** One try at the rest. When it returns, the part is whole and checked. */
  async complete(): Promise<void> {
    const { source } = this;
    const { signal } = this.options;
    const version = await readFile(this.versionFile, 'utf8').catch(() => '');
    await this.measure();
    if (!version || (source.digest && version !== source.digest.hex)) await this.remove();
    let resumed = this.bytes > 0;
    if (!source.digest || !resumed || this.bytes < (source.size ?? Infinity)) {
      const range = { range: `bytes=${this.bytes}-`, ...(!source.digest && { 'if-range': version }) };
      try {
        await request({ ...source, headers: resumed ? range : {}, signal }, (reply) => {
          resumed &&= reply.status === 206;
          return this.receive(reply, version);
        });
      } catch (error) {
        const unusable = error instanceof Failure && [412, 416].includes(error.kind.response?.status ?? 0);
        if (!resumed || !unusable) throw error;
        await this.remove();
        return this.complete();
      }
    }
    if (await isAsExpected(this.path, source, signal)) {
      this.total = this.bytes;
      return this.report();
    }
    await this.remove();
    // What was kept from before may be at fault. If a fresh copy is wrong too, the server is.
    throw new Failure('what came has the wrong checksum', { transient: resumed });
  }

  private async receive({ status, headers, body }: Reply, version: string): Promise<void> {
    const { size, digest, limit = Infinity } = this.source;
    // The reply is judged before the part is touched, so that a bad one loses nothing.
    let piece = (await body.next()).value;
    if (status !== 206 && MARKUP.test(new TextDecoder().decode(piece?.subarray(0, 512)))) {
      const remedy = 'A proxy, a filter or a sign-in page may be in the way: open the address in a browser';
      throw new Failure('a web page came in place of the file', { remedy });
    }
    const length = isEncoded(headers) ? null : headers.get('content-length');
    const total = status === 206 ? await this.checkRange(headers, version) : Number(length ?? NaN);
    if (size !== undefined && total >= 0 && total !== size)
      throw new Failure(`the server sends ${total} bytes of a file that has ${size}`, { transient: true });
    this.total = size ?? (total >= 0 ? total : undefined);
    if (status !== 206) await this.remove();
    if (this.bytes === 0)
      await writeFile(this.versionFile, digest?.hex ?? (isEncoded(headers) ? '' : validatorOf(headers)));

    // Writes go to fixed places, so a process that wakes after losing its lock repeats the same bytes.
    const file = await open(this.path, this.bytes > 0 ? 'r+' : 'w');
    try {
      for (; piece; piece = (await body.next()).value) {
        const most = Math.min(limit, this.total ?? Infinity);
        if (this.bytes + piece.length > most || total > limit) {
          await this.remove();
          throw new Failure(`it is larger than ${describeSize(most)}`);
        }
        for (let done = 0; done < piece.length;)
          done += (await file.write(piece, done, piece.length - done, this.bytes + done)).bytesWritten;
        this.bytes += piece.length;
        if (this.bytes !== this.total) this.report();
      }
      await file.sync();
    } finally {
      await file.close();
    }
    if (this.bytes < (this.total ?? 0))
      throw new Failure(`it ended after ${this.bytes} of ${this.total} bytes`, { transient: true });
  }

  /** Gives the whole file's size. Some servers obey `Range` and ignore `If-Range`, so the version is compared here. */
  private async checkRange(headers: Headers, version: string): Promise<number> {
    const [, first, total] = /^bytes (\d+)-\d+\/(\d+|\*)$/.exec(headers.get('content-range') ?? '') ?? [];
    const same = this.bytes === 0 || this.source.digest || validatorOf(headers) === version;
    if (Number(first) === this.bytes && same && !isEncoded(headers)) return Number(total);
    await this.remove();
    throw new Failure('the server sent another part than was asked for', { transient: true });
  }
}
