/* `kakari-parser` in a page or a web worker. docs/browser.md describes it. */
import { decodeModel, type Model } from '../model/model.js';
import { Parser } from '../model/parser.js';
import type { ParserOptions } from '../parser.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import { assetUrl, locateAssetsWith, type Locate } from './assets.js';
import { download, nameOfUrl, unpacked } from './download.js';

export * from '../parser.js';

export interface BrowserOptions extends ParserOptions {
  /** The address of `starter.kakari` or of a file of the dictionary, if the bundler does not copy them. */
  readonly locate?: Locate;
}

export type ModelSource = string | URL | Blob | ArrayBuffer | Uint8Array | Model;

async function modelOf(source: ModelSource): Promise<Model> {
  if (typeof source === 'string' || source instanceof URL)
    return decodeModel(await download(source), nameOfUrl(source));
  if (source instanceof Blob) source = await source.arrayBuffer();
  if (source instanceof ArrayBuffer || source instanceof Uint8Array)
    return decodeModel(await unpacked(new Uint8Array(source)));
  return source;
}

/** Opens a model from its URL or its bytes. With none, the starter model, which takes raw text. */
export async function loadParser(model?: ModelSource, options: BrowserOptions = {}): Promise<Parser> {
  if (options.locate) locateAssetsWith(options.locate);
  // The starter is known to need the dictionary, so the two download together.
  const [loaded] = await Promise.all([
    modelOf(model ?? assetUrl('starter.kakari')),
    model ?? loadTokenizer(),
  ]);
  return Parser.open(loaded, { ...options, threads: 1 });
}
