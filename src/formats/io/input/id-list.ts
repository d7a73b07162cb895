/** The list that `--ids` gives, and which of its ids were found. */
import { KakariError } from '../../../base/errors.js';
import { LIMITS, pastLimit } from '../../../sentence/limits.js';
import type { Sentence } from '../../../sentence/sentence.js';
import { stemOf } from './files.js';
import { readLines } from './lines.js';

/** The documents of a split. An id may also name a sentence, or a file without its extension. */
export class IdList {
  private readonly found = new Set<string>();

  private constructor(
    private readonly path: string,
    private readonly ids: ReadonlySet<string>,
  ) {}

  static async read(path: string): Promise<IdList> {
    const ids = new Set<string>();
    await readLines(path, (lines) => {
      if (lines.number > LIMITS.corpusSentences)
        throw pastLimit('corpusSentences', { file: path, line: lines.number });
      const id = lines
        .text()
        .trim()
        .replace(/^.*\/(?=[^/]+\.knp)|\.knp(\.gz)?$/gi, '');
      if (id !== '' && !id.startsWith('#')) ids.add(id);
    });
    if (ids.size === 0)
      throw new KakariError('the id list is empty', 'Put one document id on each line', { file: path });
    return new IdList(path, ids);
  }

  /** A test for the sentences of one file. */
  selector(file: string): (sentence: Pick<Sentence, 'id' | 'document'>) => boolean {
    const stem = stemOf(file);
    return ({ id, document }) => this.has(document) || this.has(id) || this.has(stem);
  }

  /** The ids that nothing read so far has matched. */
  missing(): string[] {
    return [...this.ids].filter((id) => !this.found.has(id));
  }

  refuseIfUnused(sources: readonly string[]): void {
    if (this.found.size > 0) return;
    throw new KakariError(
      `none of the listed ids, such as "${this.missing()[0].slice(0, 60)}", is in ${sources.join(' or ')}`,
      'Check that the list belongs to this corpus',
      { file: this.path },
    );
  }

  private has(id: string | undefined): boolean {
    if (id === undefined || !this.ids.has(id)) return false;
    this.found.add(id);
    return true;
  }
}
