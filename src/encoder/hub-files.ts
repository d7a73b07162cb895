/* Asks the Hugging Face Hub about a file: its commit, its size and its digest. */
import type { Expected } from '../download/digest.js';
import type { Source } from '../download/download.js';
import type { DownloadOptions } from '../download/progress.js';
import { request } from '../download/request.js';
import { Failure, numberSetting, withRetries } from '../download/retry.js';
import { hubEndpoint, hubToken } from './hub-settings.js';

export const COMMIT = /^[0-9a-f]{40}$/;

export interface HubFile extends Source {
  /** A plain web server that mirrors the Hub gives none, and no size or digest either. */
  readonly commit?: string;
}

export async function describeFile(
  [name, revision, file]: readonly [name: string, revision: string, file: string],
  { signal, onDownload, retries }: DownloadOptions & { readonly retries?: number },
): Promise<HubFile> {
  const source = {
    name: `${name}/${file}`,
    url: `${hubEndpoint()}/${name}/resolve/${encodeURIComponent(revision)}/${file}`,
    token: await hubToken(),
    remedy: 'Try again later, or give a folder that holds the encoder',
  };
  const stallSeconds = numberSetting('HF_HUB_ETAG_TIMEOUT');
  async function attempt(): Promise<Facts> {
    const facts: Facts = {};
    // A renamed repository redirects before it says anything. A storage host's headers are not the Hub's.
    const follow = (headers: Headers, sameOrigin: boolean): boolean => {
      learn(facts, headers, false);
      return !facts.commit || (sameOrigin && facts.size === undefined);
    };
    await request({ ...source, method: 'HEAD', follow, signal, stallSeconds }, ({ status, headers }) =>
      learn(facts, headers, status === 200),
    ).catch((error: unknown) => Promise.reject(explained(error, revision, file)));
    if (facts.commit || COMMIT.test(revision)) return facts;
    throw new Failure("the reply is not the Hub's, since it names no commit", {
      remedy: 'Check HF_ENDPOINT, and whether a proxy or a filter is in the way',
    });
  }
  const onNote = (note: string): void => onDownload?.({ file: source.name, bytes: 0, note });
  const facts = await withRetries(attempt, { ...source, retries, signal, onNote });
  return { ...source, ...facts, stallSeconds: numberSetting('HF_HUB_DOWNLOAD_TIMEOUT') };
}

type Facts = { commit?: string; size?: number; digest?: Expected['digest'] };

function learn(facts: Facts, headers: Headers, isFile: boolean): void {
  const commit = headers.get('x-repo-commit') ?? '';
  if (COMMIT.test(commit)) facts.commit ??= commit;
  if (!facts.commit) return;
  const plain = isFile && (headers.get('content-encoding') ?? 'identity') === 'identity';
  const size = headers.get('x-linked-size') ?? (plain ? headers.get('content-length') : null);
  if (Number(size) > 0) facts.size ??= Number(size);
  // A large file's tag is its SHA-256, and a small one's is its name in Git.
  const tag = headers.get('x-linked-etag') ?? (isFile ? headers.get('etag') : null);
  const hex = /^(?:W\/)?"?([0-9a-f]{40}|[0-9a-f]{64})"?$/.exec(tag ?? '')?.[1];
  if (hex) facts.digest ??= { kind: hex.length === 64 ? 'sha256' : 'git-blob', hex };
}

function explained(error: unknown, revision: string, file: string): unknown {
  const response = error instanceof Failure ? error.kind.response : undefined;
  if (!response || ![401, 403, 404].includes(response.status)) return error;
  const known: Record<string, [cause: string, remedy: string]> = {
    RevisionNotFound: [`it has no revision ${revision}`, 'Name one of its commits, branches or tags'],
    EntryNotFound: [`it has no ${file}`, 'Name an encoder that is published with that file'],
    GatedRepo: ['it is gated', 'Accept its terms on the Hub, and set HF_TOKEN to your token'],
  };
  const [cause, remedy] = known[response.headers.get('x-error-code') ?? ''] ?? [
    '',
    `Check the name, and that it has ${file}; a private or gated encoder needs a valid HF_TOKEN`,
  ];
  return new Failure(`the Hub answered ${response.status}${cause && `: ${cause}`}`, { remedy, response });
}
