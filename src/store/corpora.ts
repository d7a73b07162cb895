/*
 * Treebanks, under `corpora/`:
 *
 *   DIGEST.corpus       the sentences, as `encodeCorpus` writes them
 *   DIGEST.json         what a submission needs to know without reading them
 *   names/NAME.json     the digest that a name points at
 */
import { basename } from 'node:path';
import { KakariError } from '../base/errors.js';
import { decodeCorpus, encodeCorpus } from '../treebank/corpus-codec.js';
import { factsOf, type Corpus, type CorpusFacts, type CorpusSource } from '../treebank/corpus.js';
import { encodeRecord, getRecord, getRecords, placeOf, sha256, type Blobs } from './blobs.js';
import { MissingError } from './errors.js';
import { checkName } from './names.js';

interface CorpusRecord extends CorpusFacts {
  readonly digest: string;
  readonly sources: readonly CorpusSource[];
  /** When it was last stored. */
  readonly stored: string;
}

export interface StoredCorpus extends CorpusRecord {
  readonly names: readonly string[];
}

interface Pointer {
  readonly name: string;
  readonly digest: string;
}

const DIGEST = /^[0-9a-f]{64}$/;
const nameKey = (name: string): string => `corpora/names/${checkName(name, 'corpus')}.json`;

export class Corpora {
  constructor(private readonly blobs: Blobs) {}

  /** Stores a corpus by its digest, and points `name` at it. */
  async add(corpus: Corpus, name?: string): Promise<StoredCorpus> {
    const { blobs } = this;
    const pointer = name === undefined ? undefined : nameKey(name);
    const { tagSet, sources } = corpus;
    // The folder that it was read from must not change its digest, nor show in a worker's errors.
    const sentences = corpus.sentences.map((each) => ({ ...each, file: each.file && basename(each.file) }));
    const bytes = encodeCorpus({ sentences, tagSet, sources, skipped: [] });
    const digest = sha256(bytes);
    const record: CorpusRecord = { digest, ...factsOf(corpus), sources, stored: new Date().toISOString() };
    if (!(await blobs.has(`corpora/${digest}.corpus`))) await blobs.put(`corpora/${digest}.corpus`, bytes);
    await blobs.put(`corpora/${digest}.json`, encodeRecord(record));
    if (pointer)
      await blobs.put(pointer, encodeRecord({ name: name!.normalize(), digest } satisfies Pointer));
    return { ...record, names: name === undefined ? [] : [name.normalize()] };
  }

  /** The most recently stored first. */
  async list(): Promise<StoredCorpus[]> {
    const keys = (await this.blobs.list('corpora')).map(({ key }) => key);
    const matching = <T>(pattern: RegExp): Promise<T[]> =>
      getRecords<T>(
        this.blobs,
        keys.filter((key) => pattern.test(key)),
      );
    const pointers = await matching<Pointer>(/^corpora\/names\/.+\.json$/);
    const records = await matching<CorpusRecord>(/^corpora\/\w+\.json$/);
    return records
      .map((record) => ({
        ...record,
        names: pointers.filter(({ digest }) => digest === record.digest).map(({ name }) => name),
      }))
      .sort((a, b) => b.stored.localeCompare(a.stored));
  }

  /** By digest or by name. */
  async find(reference: string): Promise<CorpusRecord> {
    const { blobs } = this;
    const digest = DIGEST.test(reference)
      ? reference
      : (await getRecord<Pointer>(blobs, nameKey(reference)))?.digest;
    const record = digest && (await getRecord<CorpusRecord>(blobs, `corpora/${digest}.json`));
    if (record) return record;
    throw this.missing(reference);
  }

  async load(reference: string): Promise<Corpus> {
    const { digest } = await this.find(reference);
    const key = `corpora/${digest}.corpus`;
    const bytes = await this.blobs.get(key);
    if (!bytes) throw this.missing(reference);
    if (sha256(bytes) === digest) return decodeCorpus(bytes);
    throw new KakariError('the stored corpus is damaged', 'Delete it and submit the run again', {
      file: placeOf(this.blobs, key),
    });
  }

  /** The sentences stay until a clean-up finds that nothing needs them. */
  async removeName(name: string): Promise<void> {
    if (!(await this.blobs.has(nameKey(name)))) throw this.missing(name);
    await this.blobs.remove(nameKey(name));
  }

  async remove(digest: string): Promise<void> {
    await this.blobs.remove(`corpora/${digest}.json`);
    await this.blobs.remove(`corpora/${digest}.corpus`);
  }

  private missing(reference: string): KakariError {
    return new MissingError(
      `the store ${this.blobs.location} has no corpus ${reference}`,
      'Store it first, and give the workers and the submitter the same store',
    );
  }
}
