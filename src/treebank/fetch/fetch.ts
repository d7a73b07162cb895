/** Downloads a public treebank, as one file for each split or as it is published. */
import { join } from 'node:path';
import { hexDigest } from '../../base/digest.js';
import { KakariError } from '../../base/errors.js';
import { writeWhole } from '../../base/files.js';
import type { DownloadOptions } from '../../download/progress.js';
import { stemOf } from '../../formats/io/input/files.js';
import { readArchive } from './archive.js';
import { archiveUrl, describeTerms, PUBLIC_TREEBANKS, SPLITS } from './catalogue.js';
import type { PublicTreebank, Split, TreebankName } from './catalogue.js';

export interface FetchOptions extends DownloadOptions {
  /** Default: all three. */
  readonly splits?: readonly Split[];
  /** The URL or path of a copy of the archive, in place of the public home. */
  readonly from?: string;
}

export interface FetchedSplit {
  readonly split: Split;
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

function wrongArchive(treebank: PublicTreebank, file: string, cause: string): KakariError {
  return new KakariError(cause, `Use the archive at ${archiveUrl(treebank)}`, { file });
}

/** A split's files joined unchanged. Listed documents come in the order of their ids. */
function contentOf(
  treebank: PublicTreebank,
  split: Split,
  files: Map<string, Buffer>,
  archive: string,
): Buffer {
  function need(content: Buffer | undefined, what: string): Buffer {
    if (!content?.length) throw wrongArchive(treebank, archive, `the archive lacks ${what}`);
    return content;
  }
  const paths = treebank.paths(split);
  let parts = paths.map((path) => need(files.get(path), path));
  if (treebank.digests && hexDigest(Buffer.concat(parts)) !== treebank.digests[split]) {
    throw wrongArchive(treebank, archive, `${paths[0]} is not that of revision ${treebank.revision}`);
  }
  if (treebank.format === 'knp') {
    const documents = new Map<string, Buffer>();
    for (const [path, content] of files) if (path.endsWith('.knp')) documents.set(stemOf(path), content);
    const ids = parts[0].toString().match(/\S+/g) ?? [];
    for (const id of ids) need(documents.get(id), `the listed document ${id}`);
    parts = ids.sort().map((id) => documents.get(id)!);
  }
  return Buffer.concat(parts.flatMap((part) => (part.at(-1) === 0x0a ? [part] : [part, Buffer.from('\n')])));
}

/** Writes `NAME-SPLIT.FORMAT` for each split, and `NAME-TERMS.md`. Nothing is written unless all is sound. */
export async function fetchTreebank(
  name: TreebankName,
  folder: string,
  options: FetchOptions = {},
): Promise<FetchedSplit[]> {
  const treebank: PublicTreebank = PUBLIC_TREEBANKS[name];
  const { splits = SPLITS, from = archiveUrl(treebank) } = options;
  const files = await readArchive(from, (path) => treebank.data.test(path), options);
  const results = splits.map((split) => {
    const content = contentOf(treebank, split, files, from);
    const path = join(folder, `${name}-${split}.${treebank.format}`);
    return { split, path, bytes: content.length, sha256: hexDigest(content), content };
  });
  await writeWhole(join(folder, `${name}-TERMS.md`), describeTerms(treebank));
  for (const { path, content } of results) await writeWhole(path, content);
  return results.map(({ content, ...fetched }) => fetched);
}

/**
 * Writes every file of data under its published name, in the folder `NAME`, whose path it gives.
 * In the Kyoto Text Corpus, only those names tell articles (`950101`) from editorials (`9501ED`).
 */
export async function fetchWhole(
  name: TreebankName,
  folder: string,
  options: Omit<FetchOptions, 'splits'> = {},
): Promise<string> {
  const treebank: PublicTreebank = PUBLIC_TREEBANKS[name];
  const { from = archiveUrl(treebank) } = options;
  const files = await readArchive(
    from,
    (path) => treebank.data.test(path) && !/(^|[/\\])\.\.[/\\]/.test(path),
    options,
  );
  // Refuses another repository or revision.
  contentOf(treebank, 'train', files, from);
  await writeWhole(join(folder, `${name}-TERMS.md`), describeTerms(treebank));
  for (const [path, content] of files)
    await writeWhole(join(folder, name, treebank.data.exec(path)![1]), content);
  return join(folder, name);
}
