/* Where the files of the package are served. Paths start from dist/browser.js, into which this is bundled. */

/** Bundlers copy a file only if its path is spelt out in just this form. */
const ASSETS: Record<string, () => URL> = {
  'starter.kakari': () => new URL('../models/starter.kakari', import.meta.url),
  'base.dat.gz': () => new URL('./dictionary/base.dat.gz', import.meta.url),
  'cc.dat.gz': () => new URL('./dictionary/cc.dat.gz', import.meta.url),
  'check.dat.gz': () => new URL('./dictionary/check.dat.gz', import.meta.url),
  'supplement.dat.gz': () => new URL('./dictionary/supplement.dat.gz', import.meta.url),
  'tid.dat.gz': () => new URL('./dictionary/tid.dat.gz', import.meta.url),
  'tid_map.dat.gz': () => new URL('./dictionary/tid_map.dat.gz', import.meta.url),
  'tid_pos.dat.gz': () => new URL('./dictionary/tid_pos.dat.gz', import.meta.url),
  'unk.dat.gz': () => new URL('./dictionary/unk.dat.gz', import.meta.url),
  'unk_pos.dat.gz': () => new URL('./dictionary/unk_pos.dat.gz', import.meta.url),
};

export type Locate = (name: string) => string | URL;

let locate: Locate = (name) => ASSETS[name]();

/** A page or worker loads the dictionary once, so this holds for all its parsers. */
export function locateAssetsWith(given: Locate): void {
  locate = given;
}

export function assetUrl(name: string): string | URL {
  return locate(name);
}
