/** Reads a repository's tar archive, from a URL or a path. */
import { Readable } from 'node:stream';
import { createTarDecoder } from 'modern-tar';
import { KakariError, messageOf } from '../../base/errors.js';
import { readBytes, unpacked } from '../../formats/input/files.js';
import { LIMITS, pastLimit } from '../../sentence/limits.js';

async function* download(url: string): AsyncGenerator<Buffer> {
  const remedy = 'Try again, or download the archive yourself and give its path with --from';
  const failure = (cause: string): KakariError =>
    new KakariError(`the download failed (${cause})`, remedy, { file: url });
  try {
    const response = await fetch(url);
    if (!response.ok || !response.body) {
      await response.body?.cancel();
      throw failure(`HTTP ${response.status}`);
    }
    for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) yield Buffer.from(chunk);
  } catch (error) {
    throw error instanceof KakariError ? error : failure(messageOf((error as Error).cause ?? error));
  }
}

async function* withinLimit(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > LIMITS.archiveBytes) throw pastLimit('archiveBytes', { file });
    yield chunk;
  }
}

/** The wanted files of a tar archive at a URL or a path, by their paths below its one top folder. */
export async function readArchive(
  source: string,
  wanted: (path: string) => boolean,
): Promise<Map<string, Buffer>> {
  const chunks = /^https?:\/\//i.test(source) ? unpacked(download(source), source) : readBytes(source);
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
