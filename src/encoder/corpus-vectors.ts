/* A corpus's vectors, computed once and kept in shards that any job, fold or later run can share. */
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { pack, unpack, type ContainerKind } from '../base/container.js';
import type { Engine } from '../engines/engine.js';
import type { FoundEncoder, PretrainedEncoder } from './encoder.js';
import { compress, type TokenVectors } from './token-vectors.js';

/** What is needed of a store's blobs. */
export interface VectorStore {
  readonly location: string;
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, content: Uint8Array): Promise<void>;
}

export interface VectorWork {
  readonly engine: Engine;
  readonly signal?: AbortSignal;
  /** Hears the share that is done, while there are vectors to compute. */
  onProgress?(done: number): void;
}

const VECTORS: ContainerKind = { name: 'vectors', version: 1, remedy: 'Delete it, and it is computed again' };
const LONGEST_SHARD = 512;

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** One text in 128 ends a shard. The text itself decides which, so corpora that overlap share their shards. */
function shardsOf(texts: readonly string[]): string[][] {
  const shards: string[][] = [[]];
  for (const text of new Set(texts)) {
    if (shards.at(-1)!.push(text) === LONGEST_SHARD || digestOf(text)[0] < 2) shards.push([]);
  }
  return shards.filter(({ length }) => length > 0);
}

export class CorpusVectors {
  private readonly shards: string[][];

  constructor(
    private readonly encoder: FoundEncoder,
    private readonly store: VectorStore,
    texts: readonly string[],
  ) {
    this.shards = shardsOf(texts);
  }

  /** Computes those that the store lacks, of the `index`-th of `parts` parts. */
  computePart(index: number, parts: number, work: VectorWork): Promise<void> {
    const edge = (part: number): number => Math.floor((part * this.shards.length) / parts);
    return this.compute(this.shards.slice(edge(index), edge(index + 1)), work);
  }

  /** By text. It computes what is lacking from the end, so as to meet a worker that is still at a part. */
  async load(work: VectorWork): Promise<Map<string, TokenVectors>> {
    await this.compute(this.shards.toReversed(), work);
    const vectors = new Map<string, TokenVectors>();
    for (const texts of this.shards) {
      const key = this.keyOf(texts);
      const bytes = (await this.store.get(key)) ?? new Uint8Array();
      const shard = unpack(VECTORS, bytes, `${this.store.location}/${key}`) as TokenVectors[];
      texts.forEach((text, at) => vectors.set(text, shard[at]));
    }
    return vectors;
  }

  private keyOf(texts: readonly string[]): string {
    const { digest, layer } = this.encoder.record;
    return `vectors/${digest.slice(0, 16)}-${layer}/${digestOf(JSON.stringify(texts)).toString('hex', 0, 16)}`;
  }

  private async compute(shards: readonly string[][], { engine, signal, onProgress }: VectorWork): Promise<void> {
    const pause = (): Promise<void> => setImmediate().then(() => signal?.throwIfAborted());
    let encoder: PretrainedEncoder | undefined;
    try {
      for (const [index, texts] of shards.entries()) {
        const key = this.keyOf(texts);
        if (await this.store.has(key)) continue;
        onProgress?.(index / shards.length);
        encoder ??= await this.encoder.load();
        const encoded = await encoder.encodeOn(engine, texts, pause);
        const shard = encoded.map(({ ends, values }) => ({ ends, values: compress(values) }));
        await this.store.put(key, pack(VECTORS, shard));
      }
    } finally {
      encoder?.close();
    }
  }
}
