/* Finds an encoder's files: in a folder, in the cache, or else on the Hugging Face Hub. */
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { KakariError, messageOf } from '../base/errors.js';
import { exists, writeWhole } from '../base/files.js';
import type { EncoderRecord, OnDownload } from './records.js';

export const ENCODER_FILES = ['config.json', 'tokenizer.json', 'model.safetensors'] as const;

export interface EncoderFolder {
  /** Its name on the Hub, or the absolute path of its folder. */
  readonly name: string;
  /** The Hub's commit. */
  readonly revision?: string;
  readonly folder: string;
}

const HUB_NAME = /^(\w[\w.-]*(?:\/\w[\w.-]*)?)(?:@(\w[\w.-]*))?$/;
const COMMIT = /^[0-9a-f]{40}$/;

export function isHubName(source: string): boolean {
  return HUB_NAME.test(source);
}

/** Holds the downloads, and the vectors of trainings that have no store. */
export function cacheFolder(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'kakari');
}

/** `source` is a folder, or `NAME[@REVISION]`. A name once fetched keeps its revision, and needs no network again. */
export async function locateEncoder(
  source: string,
  options: { onDownload?: OnDownload; signal?: AbortSignal; remedy?: string } = {},
): Promise<EncoderFolder> {
  if (await exists(join(source, 'config.json'))) return { name: resolve(source), folder: source };
  if (!isHubName(source) || (await exists(source))) {
    const remedy = `Give a folder with ${ENCODER_FILES.join(', ')}, or a name such as FacebookAI/xlm-roberta-base`;
    throw new KakariError('there is no encoder here', options.remedy ?? remedy, { file: source });
  }
  const [, name, wanted = 'main'] = HUB_NAME.exec(source)!;
  const home = join(cacheFolder(), 'encoders', name.replace('/', '--'));
  const pin = join(home, `${wanted}.revision`);
  let revision = COMMIT.test(wanted) ? wanted : await readFile(pin, 'utf8').catch(() => '');
  if (!COMMIT.test(revision)) {
    const { headers } = await request(name, wanted, 'config.json', { method: 'HEAD', redirect: 'manual' });
    // The Hub sends a renamed repository on to its new name, without a commit.
    const moved = /^\/(.+)\/resolve\//.exec(headers.get('location') ?? '')?.[1];
    revision = headers.get('x-repo-commit') ?? '';
    if (!COMMIT.test(revision))
      throw new KakariError(
        `the Hub gave no revision for ${name}`,
        moved ? `Name ${moved}` : 'Check HF_ENDPOINT',
      );
    await writeWhole(pin, revision);
  }
  const folder = join(home, revision);
  for (const file of ENCODER_FILES) {
    if (await exists(join(folder, file))) continue;
    const response = await request(name, revision, file, { signal: options.signal });
    await writeWhole(join(folder, file), received(response, `${name}/${file}`, options.onDownload));
  }
  return { name, revision, folder };
}

/** Where a model's encoder is to be had, and what to do if it is not. */
export function sourceOf({ name, revision }: EncoderRecord): { source: string; remedy: string } {
  return {
    source: process.env.KAKARI_ENCODER || (revision ? `${name}@${revision}` : name),
    remedy: `Set KAKARI_ENCODER to a folder that holds ${name}${revision ? ` at revision ${revision}` : ' as it was'}`,
  };
}

async function request(name: string, revision: string, file: string, init: RequestInit): Promise<Response> {
  const { HF_ENDPOINT, HF_TOKEN } = process.env;
  const url = `${(HF_ENDPOINT || 'https://huggingface.co').replace(/\/$/, '')}/${name}/resolve/${revision}/${file}`;
  const headers = { 'accept-encoding': 'identity', ...(HF_TOKEN && { authorization: `Bearer ${HF_TOKEN}` }) };
  const response = await fetch(url, { ...init, headers }).catch((error: Error) => {
    init.signal?.throwIfAborted();
    const remedy = 'Check the network, or give a folder that holds the encoder';
    throw new KakariError(`cannot download it (${messageOf(error.cause ?? error)})`, remedy, { file: url });
  });
  if (response.status < 400) return response;
  await response.body?.cancel();
  const remedy =
    response.status >= 429
      ? 'Try again later'
      : `Check the name, and that it has ${ENCODER_FILES.join(', ')}; a gated encoder needs HF_TOKEN`;
  throw new KakariError(`the Hub answered ${response.status}`, remedy, { file: url });
}

/** The body, which throws before it ends unless it is whole, so that no damaged file is kept. */
async function* received(
  response: Response,
  file: string,
  onDownload?: OnDownload,
): AsyncGenerator<Uint8Array> {
  const total = Number(response.headers.get('content-length')) || undefined;
  let bytes = 0;
  try {
    for await (const piece of response.body! as AsyncIterable<Uint8Array>) {
      onDownload?.({ file, bytes: (bytes += piece.length), total });
      yield piece;
    }
  } catch (error) {
    throw new KakariError(`the download broke off (${messageOf(error)})`, 'Try again', {
      file: response.url,
    });
  }
}
