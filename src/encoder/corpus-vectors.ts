/* A corpus's vectors, computed once and kept in shards that any job, fold or later run can share. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pack, unpack, type ContainerKind } from '../base/container.js';
import { exists, readWhole, writeWhole } from '../base/files.js';
import { cacheFolder } from '../download/cache.js';
import type { Engine } from '../engines/engine.js';
import type { Sentence } from '../sentence/sentence.js';
import { encodedText } from './bunsetsu-vectors.js';
import { findEncoder, type EncoderOptions, type FoundEncoder, type PretrainedEncoder } from './encoder.js';
import type { EncoderRecord, VectorsByText, VectorStore } from './records.js';
import { compress, type TokenVectors } from './token-vectors.js';

const VECTORS: ContainerKind = { name: 'vectors', version: 1, remedy: 'Delete it, and it is computed again' };
const LONGEST_SHARD = 512;

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** One text in 128 ends a shard. The text itself decides which, so corpora that overlap share their shards. */
function shardsOf(sentences: readonly Sentence[], known?: VectorsByText): string[][] {
  const texts = sentences.filter(({ lacksSurfaces }) => !lacksSurfaces).map(encodedText);
  const shards: string[][] = [[]];
  for (const text of new Set(texts)) {
    if (shards.at(-1)!.push(text) === LONGEST_SHARD || digestOf(text)[0] < 2) shards.push([]);
  }
  return shards.filter((shard) => shard.some((text) => !known?.has(text)));
}

function userCache(): VectorStore {
  const location = cacheFolder();
  return {
    location,
    get: (key) => readWhole(join(location, key)),
    has: (key) => exists(join(location, key)),
    put: (key, content) => writeWhole(join(location, key), content),
  };
}

type Work = EncoderOptions & { readonly engine: Engine };
type Corpora = readonly (readonly Sentence[])[];
type OnProgress = (done: number) => void | Promise<void>;

export async function openCorpusVectors(
  source: string,
  store = userCache(),
  work: Work,
): Promise<CorpusVectors> {
  return new CorpusVectors(await findEncoder(source, work), store, work);
}

export class CorpusVectors {
  constructor(
    private readonly encoder: FoundEncoder,
    private readonly store: VectorStore,
    private readonly work: Work,
  ) {}

  get record(): EncoderRecord {
    return this.encoder.record;
  }

  computePart(
    corpora: Corpora,
    { index, of }: { index: number; of: number },
    onProgress?: OnProgress,
  ): Promise<void> {
    const shards = corpora.flatMap((sentences) => shardsOf(sentences));
    const edge = (part: number): number => Math.floor((part * shards.length) / of);
    return this.compute(shards.slice(edge(index), edge(index + 1)), onProgress);
  }

  /** Adds to `vectors`. What the store lacks is computed from the end, so as to meet a worker that is still at a part. */
  async load(corpora: Corpora, vectors: VectorsByText, onProgress?: OnProgress): Promise<void> {
    const shards = corpora.flatMap((sentences) => shardsOf(sentences, vectors));
    await this.compute(shards.toReversed(), onProgress);
    for (const texts of shards) {
      const key = this.keyOf(texts);
      const bytes = (await this.store.get(key)) ?? new Uint8Array();
      const shard = unpack(VECTORS, bytes, `${this.store.location}/${key}`) as TokenVectors[];
      texts.forEach((text, at) => vectors.set(text, shard[at]));
    }
  }

  private keyOf(texts: readonly string[]): string {
    const { digest, layer } = this.record;
    // Version 0.1 misplaced byte-level tokens, so the shards that it stored for them are passed over.
    const kind = this.encoder.byteLevel ? '-bytes' : '';
    return `vectors/${digest.slice(0, 16)}-${layer}${kind}/${digestOf(JSON.stringify(texts)).toString('hex', 0, 16)}`;
  }

  private async compute(shards: readonly string[][], onProgress?: OnProgress): Promise<void> {
    const { engine, signal } = this.work;
    const pause = (): Promise<void> => setImmediate().then(() => signal?.throwIfAborted());
    let encoder: PretrainedEncoder | undefined;
    try {
      for (const [index, texts] of shards.entries()) {
        const key = this.keyOf(texts);
        if (await this.store.has(key)) continue;
        await onProgress?.(index / shards.length);
        encoder ??= await this.encoder.load(engine.matrix !== undefined);
        const encoded = await encoder.encodeOn(engine, texts, pause);
        const shard = encoded.map(({ ends, values }) => ({ ends, values: compress(values) }));
        await this.store.put(key, pack(VECTORS, shard));
      }
    } finally {
      encoder?.close();
    }
  }
}
