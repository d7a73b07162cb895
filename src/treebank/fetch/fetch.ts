import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { KakariError } from '../../base/errors.js';
import { writeWhole } from '../../base/files.js';
import { stemOf } from '../../formats/input/files.js';
import { readArchive } from './archive.js';
import { archiveUrl, describeTerms, PUBLIC_TREEBANKS, SPLITS } from './catalogue.js';
import type { PublicTreebank, Split, TreebankName } from './catalogue.js';

export interface FetchOptions {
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

const DOCUMENT = /^knp\/.+\.knp$/;

/** The listed documents joined unchanged, in the order of their ids. */
function joinDocuments(list: Buffer, files: Map<string, Buffer>, missing: (what: string) => Error): Buffer {
  const documents = new Map<string, Buffer>();
  for (const [path, content] of files) if (DOCUMENT.test(path)) documents.set(stemOf(path), content);
  const ids = list.toString().match(/\S+/g) ?? [];
  const absent = ids.find((id) => !documents.has(id));
  if (absent !== undefined) throw missing(`the listed document ${absent}`);
  const parts = ids.sort().map((id) => documents.get(id)!);
  return Buffer.concat(parts.flatMap((part) => (part.at(-1) === 0x0a ? [part] : [part, Buffer.from('\n')])));
}

/** Writes `NAME-SPLIT.FORMAT` for each split, and `NAME-TERMS.md`. Nothing is written unless all is sound. */
export async function fetchTreebank(
  name: TreebankName,
  folder: string,
  options: FetchOptions = {},
): Promise<FetchedSplit[]> {
  const treebank: PublicTreebank = PUBLIC_TREEBANKS[name];
  const { splits = SPLITS, from: file = archiveUrl(treebank) } = options;
  const remedy = `Use the archive at ${archiveUrl(treebank)}`;
  const missing = (what: string): Error => new KakariError(`the archive lacks ${what}`, remedy, { file });
  const paths = splits.map(treebank.path);
  const files = await readArchive(file, (path) => paths.includes(path) || DOCUMENT.test(path));
  const results = splits.map((split, index) => {
    const found = files.get(paths[index]);
    if (!found?.length) throw missing(paths[index]);
    const content = treebank.format === 'knp' ? joinDocuments(found, files, missing) : found;
    const sha256 = createHash('sha256').update(content).digest('hex');
    if (treebank.digests && sha256 !== treebank.digests[split]) {
      throw new KakariError(`${paths[index]} is not that of revision ${treebank.revision}`, remedy, { file });
    }
    return {
      split,
      path: join(folder, `${name}-${split}.${treebank.format}`),
      bytes: content.length,
      sha256,
      content,
    };
  });
  await writeWhole(join(folder, `${name}-TERMS.md`), describeTerms(treebank));
  for (const { path, content } of results) await writeWhole(path, content);
  return results.map(({ content, ...fetched }) => fetched);
}
