/*
 * The records of one kind of input, and the names that point at them, under `ROOT/`:
 *
 *   DIGEST.json         what a submission needs to know without reading the input
 *   names/NAME.json     the digest that a name points at
 */
import { encodeRecord, getRecord, getRecords, type Blobs } from './blobs.js';
import { MissingError } from './errors.js';
import { checkName } from './names.js';

export interface InputRecord {
  readonly digest: string;
  /** When it was last stored. */
  readonly stored: string;
}

export type Named<T> = T & { readonly names: readonly string[] };

interface Pointer {
  readonly name: string;
  readonly digest: string;
}

const DIGEST = /^[0-9a-f]{64}$/;

export class Catalogue<T extends InputRecord> {
  /** `noun` is for messages. */
  constructor(
    protected readonly blobs: Blobs,
    private readonly root: string,
    private readonly noun: string,
  ) {}

  /** The most recently stored first. */
  async list(): Promise<Named<T>[]> {
    const keys = (await this.blobs.list(this.root)).map(({ key }) => key);
    const matching = <R>(pattern: RegExp): Promise<R[]> =>
      getRecords<R>(
        this.blobs,
        keys.filter((key) => pattern.test(key)),
      );
    const pointers = await matching<Pointer>(/^\w+\/names\/.+\.json$/);
    const records = await matching<T>(/^\w+\/\w+\.json$/);
    return records
      .map((record) => ({
        ...record,
        names: pointers.filter(({ digest }) => digest === record.digest).map(({ name }) => name),
      }))
      .sort((a, b) => b.stored.localeCompare(a.stored));
  }

  /** By digest or by name. */
  async find(reference: string): Promise<T> {
    const digest = DIGEST.test(reference)
      ? reference
      : (await getRecord<Pointer>(this.blobs, this.nameKey(reference)))?.digest;
    const record = digest && (await this.recordOf(digest));
    if (record) return record;
    throw this.missing(reference);
  }

  /** The content stays until a clean-up finds that nothing needs it. */
  async removeName(name: string): Promise<void> {
    if (!(await this.blobs.has(this.nameKey(name)))) throw this.missing(name);
    await this.blobs.remove(this.nameKey(name));
  }

  protected recordOf(digest: string): Promise<T | undefined> {
    return getRecord<T>(this.blobs, `${this.root}/${digest}.json`);
  }

  /** Call it once the content is in place. */
  protected async register(record: T, name?: string): Promise<Named<T>> {
    const { digest } = record;
    await this.blobs.put(`${this.root}/${digest}.json`, encodeRecord(record));
    if (name === undefined) return { ...record, names: [] };
    const pointer: Pointer = { name: name.normalize(), digest };
    await this.blobs.put(this.nameKey(name), encodeRecord(pointer));
    return { ...record, names: [pointer.name] };
  }

  protected unregister(digest: string): Promise<void> {
    return this.blobs.remove(`${this.root}/${digest}.json`);
  }

  protected missing(reference: string): MissingError {
    return new MissingError(
      `the store ${this.blobs.location} has no ${this.noun} ${reference}`,
      'Store it first, and give the workers and the submitter the same store',
    );
  }

  private nameKey(name: string): string {
    return `${this.root}/names/${checkName(name, this.noun)}.json`;
  }
}
