/** Reads a repository's tar archive, from a URL or a path. */
import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { createTarDecoder } from 'modern-tar';
import { KakariError, messageOf } from '../../base/errors.js';
import { withDownload } from '../../download/download.js';
import { shownUrl, type DownloadOptions } from '../../download/progress.js';
import { readBytes, unpacked } from '../../formats/io/input/files.js';
import { LIMITS, pastLimit } from '../../sentence/limits.js';

async function* withinLimit(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > LIMITS.archiveBytes) throw pastLimit('archiveBytes', { file });
    yield chunk;
  }
}

/** The wanted files of a tar archive at a URL or a path, by their paths below its one top folder. */
export function readArchive(
  source: string,
  wanted: (path: string) => boolean,
  options: DownloadOptions = {},
): Promise<Map<string, Buffer>> {
  if (!/^https?:\/\//i.test(source)) return readEntries(readBytes(source), source, wanted);
  const name = shownUrl(source);
  const remedy = 'Try again, or download the archive yourself and give its path with --from';
  const archive = { url: source, name: posix.basename(name), remedy, limit: LIMITS.archiveBytes };
  return withDownload(archive, options, (path) => readEntries(unpacked(chunksOf(path), name), name, wanted));
}

async function* chunksOf(path: string): AsyncGenerator<Buffer, void> {
  yield* createReadStream(path);
}

async function readEntries(
  chunks: AsyncIterable<Buffer>,
  source: string,
  wanted: (path: string) => boolean,
): Promise<Map<string, Buffer>> {
  const bytes = Readable.toWeb(Readable.from(withinLimit(chunks, source))) as ReadableStream<Uint8Array>;
  const entries = bytes.pipeThrough(createTarDecoder({ strict: true })).getReader();
  const files = new Map<string, Buffer>();
  try {
    for (let entry; (entry = (await entries.read()).value);) {
      const path = entry.header.name.replace(/^(\.\/)?[^/]*\//, '');
      if (entry.header.type !== 'file' || !wanted(path)) await entry.body.cancel();
      else files.set(path, Buffer.from(await new Response(entry.body).arrayBuffer()));
    }
  } catch (error) {
    if (error instanceof KakariError) throw error;
    const remedy = "Give the .tar.gz of the treebank's repository";
    throw new KakariError(`this is not a whole tar archive (${messageOf(error)})`, remedy, { file: source });
  }
  return files;
}
