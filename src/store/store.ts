/* Opening a store. */
import { randomUUID } from 'node:crypto';
import { KakariError } from '../base/errors.js';
import type { Blobs } from './blobs.js';
import type { BucketOptions } from './bucket.js';
import { Corpora } from './corpora.js';
import { FolderBlobs } from './folder.js';
import { Models } from './models.js';
import { Texts } from './texts.js';

/** Corpora, texts, models and what runs leave, in a folder or a bucket. docs/service.md gives the layout. */
export interface Store {
  readonly location: string;
  /** What another process needs, beside `location`, to open the same store. */
  readonly bucket?: BucketOptions;
  readonly blobs: Blobs;
  readonly corpora: Corpora;
  readonly texts: Texts;
  readonly models: Models;
  /** Refuses, before long work, a store that cannot be written to. */
  check(): Promise<void>;
}

/** `location` is a folder or `s3://BUCKET/FOLDER`. Default: `KAKARI_STORE`, or the folder `models`. */
export async function openStore(
  location = process.env.KAKARI_STORE || 'models',
  bucket?: BucketOptions,
): Promise<Store> {
  const scheme = /^([a-z][a-z0-9+]+):\/\//i.exec(location)?.[1];
  if (location === '' || (scheme && scheme !== 's3')) {
    throw new KakariError(
      scheme ? `the store cannot be a ${scheme}: URL` : 'the name of the store is empty',
      'Give a folder, or s3://BUCKET/FOLDER',
    );
  }
  const blobs = scheme
    ? new (await import('./bucket.js')).BucketBlobs(location, bucket)
    : new FolderBlobs(location);
  const check = async (): Promise<void> => {
    const key = `probe-${randomUUID()}`;
    await blobs.put(key, Buffer.from(key));
    await blobs.remove(key);
  };
  return {
    location: blobs.location,
    bucket,
    blobs,
    corpora: new Corpora(blobs),
    texts: new Texts(blobs),
    models: new Models(blobs),
    check,
  };
}
