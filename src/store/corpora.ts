/* Treebanks, under `corpora/`. Beside its record, `DIGEST.corpus` holds the sentences as `encodeCorpus` writes them. */
import { basename } from 'node:path';
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { decodeCorpus, encodeCorpus } from '../treebank/corpus-codec.js';
import { factsOf, type Corpus, type CorpusFacts, type CorpusSource } from '../treebank/corpus.js';
import { placeOf, type Blobs } from './blobs.js';
import { Catalogue, type InputRecord, type Named } from './catalogue.js';
import { checkName } from './names.js';

interface CorpusRecord extends CorpusFacts, InputRecord {
  readonly sources: readonly CorpusSource[];
}

export type StoredCorpus = Named<CorpusRecord>;

const keyOf = (digest: string): string => `corpora/${digest}.corpus`;

export class Corpora extends Catalogue<CorpusRecord> {
  constructor(blobs: Blobs) {
    super(blobs, 'corpora', 'corpus');
  }

  /** Stores a corpus by its digest, and points `name` at it. */
  async add(corpus: Corpus, name?: string): Promise<StoredCorpus> {
    if (name !== undefined) checkName(name, 'corpus');
    const { tagSet, sources, userDictionary } = corpus;
    // The folder that it was read from must not change its digest, nor show in a worker's errors.
    const sentences = corpus.sentences.map((each) => ({ ...each, file: each.file && basename(each.file) }));
    const bytes = encodeCorpus({ sentences, tagSet, sources, userDictionary, skipped: [] });
    const digest = hexDigest(bytes);
    if (!(await this.blobs.has(keyOf(digest)))) await this.blobs.put(keyOf(digest), bytes);
    return this.register({ digest, ...factsOf(corpus), sources, stored: new Date().toISOString() }, name);
  }

  async load(reference: string): Promise<Corpus> {
    const { digest } = await this.find(reference);
    const bytes = await this.blobs.get(keyOf(digest));
    if (!bytes) throw this.missing(reference);
    if (hexDigest(bytes) === digest) return decodeCorpus(bytes);
    throw new KakariError('the stored corpus is damaged', 'Delete it and submit the run again', {
      file: placeOf(this.blobs, keyOf(digest)),
    });
  }

  async remove(digest: string): Promise<void> {
    await this.unregister(digest);
    await this.blobs.remove(keyOf(digest));
  }
}
