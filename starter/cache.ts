/* Keeps each stage's result in a folder, under a name that holds the digest of its inputs. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hexDigest } from '../src/base/digest.js';
import { pack, unpack } from '../src/base/container.js';
import { readWhole, writeWhole } from '../src/base/files.js';
import type { Sentence } from '../src/sentence/sentence.js';
import { decodeCorpus, encodeCorpus } from '../src/treebank/corpus-codec.js';

export interface Codec<T> {
  encode(value: T): Uint8Array;
  decode(bytes: Uint8Array, file: string): T;
}

const STAGE = { name: 'stage', version: 1, remedy: 'Delete it, and it will be made again' };

/** For plain data, such as classifiers. */
export const plainData = <T>(): Codec<T> => ({
  encode: (value) => pack(STAGE, value),
  decode: (bytes, file) => unpack(STAGE, bytes, file) as T,
});

export const SENTENCES: Codec<Sentence[]> = {
  encode: (sentences) =>
    pack(
      STAGE,
      [encodeCorpus({ sentences, tagSet: 'ipadic', skipped: [], sources: [] })].map(
        (bytes) => new Uint8Array(bytes),
      ),
    ),
  decode: (bytes, file) => decodeCorpus((unpack(STAGE, bytes, file) as Uint8Array[])[0]).sentences,
};

export class Cache {
  constructor(
    private readonly folder: string,
    private readonly log: (message: string) => void,
  ) {}

  /** A fresh result is decoded too, so that later stages get the same whether it was kept or made. */
  async stage<T>(name: string, inputs: unknown, codec: Codec<T>, make: () => Promise<T> | T): Promise<T> {
    const path = join(this.folder, `${name}-${hexDigest(JSON.stringify(inputs)).slice(0, 12)}`);
    if (existsSync(path)) this.log(`${name}: kept from an earlier run`);
    else {
      const started = performance.now();
      await writeWhole(path, codec.encode(await make()));
      this.log(`${name}: made in ${Math.round((performance.now() - started) / 1000)} s`);
    }
    return codec.decode(await readWhole(path), path);
  }
}
