/* Takes the place of formats/io/input/files.ts: where Node takes a path, a browser takes a URL. */
import { download } from './download.js';

export * from '../formats/io/input/files.js';
export { nameOfUrl as nameOf } from './download.js';

export async function* readBytes(url: string): AsyncGenerator<Buffer> {
  yield Buffer.from(await download(url));
}
