import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';

const FOLDER = new URL('../../../shared/corpora/', import.meta.url);

/** The path of a public treebank, such as `kwdlc-dev` or `ud-gsd-dev.conllu`, if it lies beside the repository. */
export function sharedCorpus(name: string): string | undefined {
  return [name, `${name}.gz`, `${name}.knp.gz`, `${name}.num.gz`]
    .map((file) => fileURLToPath(new URL(file, FOLDER)))
    .find((path) => existsSync(path));
}

/** The same, but without the treebank the test is skipped and says why: `it('…', (test) => needCorpus(test, 'wac-dev'))`. */
export function needCorpus(test: Pick<TestContext, 'skip'>, name: string): string {
  return sharedCorpus(name) ?? test.skip(`${name} is not in ../shared/corpora`);
}
