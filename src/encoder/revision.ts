/* Gathers the files of one commit of an encoder. It downloads only those that no cache holds sound. */
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { KakariError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { cacheFolder } from '../download/cache.js';
import { isAsExpected } from '../download/digest.js';
import { download } from '../download/download.js';
import { describeSize, type DownloadOptions } from '../download/progress.js';
import { shapeOf } from './config.js';
import { CHECKS, ENCODER_FILES, readJson, type EncoderFile } from './files.js';
import { describeFile, type HubFile } from './hub-files.js';
import { offlineSetting, sharedFolder } from './hub-settings.js';
import type { EncoderRecord } from './records.js';
import { openSubwords, tokenizerClass } from './subwords.js';

export interface FetchOptions extends DownloadOptions {
  /** What to do if it is not there. */
  readonly remedy?: string;
  /** A model has been trained with it, so it is not judged again. */
  readonly inUse?: boolean;
  /** Compare every cached file with the Hub's digest, and download those that differ. */
  readonly verify?: boolean;
}

/** The encoder needs a download, which this process leaves to another. */
export class NotCachedError extends KakariError {
  /** Set where it is a model's encoder. */
  record?: EncoderRecord;
}

let downloadsHere = true;

/** From now on, this process throws `NotCachedError` in place of asking the Hub. */
export function leaveDownloadsToParent(): void {
  downloadsHere = false;
}

const DAY_MS = 86_400_000;

export function ownFolder(name: string): string {
  return join(cacheFolder(), 'encoders', name.replace('/', '--'));
}

/** The cached copies of a file: Kakari's own, and that of the Hub's client. */
export async function copiesOf(name: string, commit: string, file: EncoderFile): Promise<string[]> {
  const paths = [join(ownFolder(name), commit, file), join(sharedFolder(name), 'snapshots', commit, file)];
  const there = await Promise.all(paths.map(exists));
  return paths.filter((_, at) => there[at]);
}

/** Refuses to go on if the Hub may not be asked. `fault` is what is wrong with a cached copy. */
export function needHub(name: string, { remedy }: FetchOptions, fault?: unknown): void {
  const offline = offlineSetting();
  if (offline && fault) throw fault;
  if (offline) {
    const cause = `it is not whole in any cache, and ${offline} forbids a download`;
    throw new KakariError(cause, remedy ?? `Unset ${offline}, or give a folder that holds it`, {
      file: name,
    });
  }
  if (!downloadsHere) throw new NotCachedError('it is not downloaded yet', undefined, { file: name });
}

/** Gives their paths, in the order of `ENCODER_FILES`. What Kakari cannot run is refused before its weights come. */
export async function fetchRevision(name: string, commit: string, options: FetchOptions): Promise<string[]> {
  const folder = join(ownFolder(name), commit);

  /** A usable copy's path, or else what to download. */
  async function find(file: EncoderFile): Promise<string | HubFile> {
    const copies = await copiesOf(name, commit, file);
    let fault: unknown;
    for (const path of options.verify ? [] : copies) {
      const found = await faultOf(file, path);
      if (!found) return path;
      fault ??= found;
    }
    needHub(name, options, fault);
    const published = await describeFile([name, commit, file], options);
    // Another revision's file may be this one's too.
    const others = published.digest
      ? [...copies, join(sharedFolder(name), 'blobs', published.digest.hex)]
      : [];
    for (const path of others) {
      if (await isAsExpected(path, published, options.signal)) return CHECKS[file](path).then(() => path);
    }
    return published;
  }

  async function obtain(file: EncoderFile, found: string | HubFile): Promise<string> {
    if (typeof found === 'string') return found;
    const path = join(folder, file);
    // With no digest to go by, the downloader would take a damaged file for a whole one.
    if (!found.digest && (await faultOf(file, path))) await rm(path, { force: true }).catch(() => undefined);
    await download(found, path, options);
    await CHECKS[file](path);
    return path;
  }

  const [CONFIG, TOKENIZER, WEIGHTS] = ENCODER_FILES;
  const config = await obtain(CONFIG, await find(CONFIG));
  const rest = [await find(TOKENIZER), await find(WEIGHTS)];
  const missing = rest.filter((found) => typeof found !== 'string');
  if (missing.length > 0) {
    // A missing package should not be found out after a gigabyte's download.
    await tokenizerClass();
    const total = missing.reduce((sum, { size }) => sum + (size ?? 0), 0);
    const size = missing.at(-1)!.size === undefined ? '' : ` (${describeSize(total)})`;
    const note = `Downloading the encoder ${name}${size} to ${ownFolder(name)}`;
    options.onDownload?.({ file: missing[0].name, bytes: 0, total: missing[0].size, note });
    await removeOldDrafts(folder);
  }
  const tokenizer = await obtain(TOKENIZER, rest[0]);
  if (typeof rest[1] !== 'string' && !options.inUse)
    await openSubwords(await readJson(tokenizer), shapeOf(await readJson(config), config).words, tokenizer);
  return [config, tokenizer, await obtain(WEIGHTS, rest[1])];
}

function faultOf(file: EncoderFile, path: string): Promise<unknown> {
  return CHECKS[file](path).then(
    () => undefined,
    (error: unknown) => error,
  );
}

/** Version 0.1 left one of these behind each time that it was killed in a download. */
async function removeOldDrafts(folder: string): Promise<void> {
  for (const entry of await readdir(folder).catch(() => [])) {
    const path = join(folder, entry);
    const changed = /^\..+\.[0-9a-f]{12}\.tmp$/.test(entry) && (await stat(path).catch(() => undefined));
    if (changed && Date.now() - changed.mtimeMs > DAY_MS) await rm(path).catch(() => undefined);
  }
}
