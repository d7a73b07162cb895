/* Fetches a model, the dictionary or a user's words, gzipped or not. */
import { KakariError, messageOf } from '../base/errors.js';

const REMEDY = 'Check that the file is served there, or give its address with the locate option';

/** For error messages: a data URL holds the whole file. */
export function nameOfUrl(url: string | URL): string {
  return /^data:/.test(String(url)) ? 'a data URL' : String(url);
}

/** `most` bytes of a gzipped file are enough, if it is given. */
export async function download(url: string | URL, most = Infinity): Promise<Uint8Array> {
  const file = nameOfUrl(url);
  let bytes: Uint8Array<ArrayBuffer>;
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    // Hosts of single-page applications answer any unknown path with the page.
    if (response.headers.get('content-type')?.startsWith('text/html'))
      throw new Error('a web page came instead');
    bytes = new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    throw new KakariError(`could not be downloaded (${messageOf(error)})`, REMEDY, { file });
  }
  return unpacked(bytes, file, most);
}

/** Some servers label a `.gz` file so that the browser unpacks it, and others do not. */
export async function unpacked(
  bytes: Uint8Array<ArrayBuffer>,
  file?: string,
  most = Infinity,
): Promise<Uint8Array> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    const reader = new Response(bytes).body!.pipeThrough(new DecompressionStream('gzip')).getReader();
    const chunks: Uint8Array[] = [];
    let length = 0;
    while (length < most) {
      const { done, value } = await reader.read();
      if (done) break;
      chunks.push(value);
      length += value.length;
    }
    await reader.cancel();
    const whole = new Uint8Array(length);
    chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
    return whole;
  } catch {
    throw new KakariError('the file is truncated or damaged', 'Copy it again', { file });
  }
}
