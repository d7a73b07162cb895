/* Finds an encoder's files: in a folder, in a cache, or else on the Hugging Face Hub. */
import { readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { KakariError } from '../base/errors.js';
import { exists, writeWhole } from '../base/files.js';
import { DownloadError } from '../download/retry.js';
import { ENCODER_FILES } from './files.js';
import { COMMIT, describeFile } from './hub-files.js';
import { sharedFolder } from './hub-settings.js';
import type { EncoderRecord } from './records.js';
import { copiesOf, fetchRevision, needHub, ownFolder, type FetchOptions } from './revision.js';

export interface EncoderFiles {
  /** Its name on the Hub, or the absolute path of its folder. */
  readonly name: string;
  /** The Hub's commit. */
  readonly revision?: string;
  /** In the order of `ENCODER_FILES`. */
  readonly paths: readonly string[];
}

export interface LocateOptions extends FetchOptions {
  /** What can be read as a name on the Hub is never looked for on the disk. */
  readonly namesOnHub?: boolean;
}

/** No part of a name or a revision begins with a dot, so neither can lead out of a cache. */
const HUB_NAME = /^(\w[\w.-]*(?:\/\w[\w.-]*)?)(?:@(\w[\w.+-]*(?:\/\w[\w.+-]*)*))?$/;

export function isHubName(source: string): boolean {
  return HUB_NAME.test(source);
}

/** `source` is a folder, or `NAME[@REVISION]`. A name once fetched keeps its revision, and needs no network again. */
export async function locateEncoder(source: string, options: LocateOptions = {}): Promise<EncoderFiles> {
  const onHub = options.namesOnHub && isHubName(source);
  if (!onHub && (await exists(join(source, 'config.json'))))
    return { name: resolve(source), paths: ENCODER_FILES.map((file) => join(source, file)) };
  if (!onHub && (!isHubName(source) || (await exists(source)))) {
    const remedy = `Give a folder with ${ENCODER_FILES.join(', ')}, or a name such as FacebookAI/xlm-roberta-base`;
    throw new KakariError('there is no encoder here', options.remedy ?? remedy, { file: source });
  }
  const [, name, wanted = 'main'] = HUB_NAME.exec(source)!;
  const at = async (revision: string): Promise<EncoderFiles> => ({
    name,
    revision,
    paths: await fetchRevision(name, revision, options),
  });
  if (COMMIT.test(wanted)) return at(wanted);
  const pin = join(ownFolder(name), `${encodeURIComponent(wanted)}.revision`);
  const pinned = await readCommit(pin);
  try {
    if (pinned) return await at(pinned);
  } catch (error) {
    // The commit is gone, or lacks a file that the branch may have by now.
    if (!(error instanceof DownloadError && error.failure.kind.response?.status === 404)) throw error;
    await rm(pin, { force: true });
  }
  const found = await at(await commitOf(name, wanted, options));
  // With every file in the cache of the Hub's own client, ours need not be writable.
  await writeWhole(pin, found.revision!).catch(() => undefined);
  return found;
}

/** Where a model's encoder is to be had, and what to do if it is not. */
export function sourceOf({ name, revision }: EncoderRecord): {
  source: string;
  options: LocateOptions;
} {
  const folder = process.env.KAKARI_ENCODER;
  const remedy = `Set KAKARI_ENCODER to a folder that holds ${name}${revision ? ` at revision ${revision}` : ' as it was'}`;
  return {
    source: folder || (revision ? `${name}@${revision}` : name),
    options: { remedy, namesOnHub: !folder, inUse: true },
  };
}

async function readCommit(path: string): Promise<string | undefined> {
  const text = (await readFile(path, 'utf8').catch(() => '')).trim();
  return COMMIT.test(text) ? text : undefined;
}

/** As the Hub's own client does, it asks the Hub, and makes do with a cached revision if it cannot. */
async function commitOf(name: string, wanted: string, options: FetchOptions): Promise<string> {
  const cached = await readCommit(join(sharedFolder(name), 'refs', wanted));
  const copies = cached && (await Promise.all(ENCODER_FILES.map((file) => copiesOf(name, cached, file))));
  const fallback = copies && copies.every(({ length }) => length > 0) ? cached : undefined;
  try {
    needHub(name, options);
    const retries = fallback ? 0 : undefined;
    return (await describeFile([name, wanted, 'config.json'], { ...options, retries })).commit!;
  } catch (error) {
    if (fallback && error instanceof KakariError) return fallback;
    throw error;
  }
}
