/*
 * Input of any size for the parser, under `texts/`. It goes in and comes out as a stream. Its digest
 * is known only at the end, so the content has a random key, which the record holds:
 *
 *   content/KEY.txt    the files one after another, in UTF-8, each line ended by a line feed
 *   content/KEY.json   where each file lies in that
 */
import { createHash, randomUUID } from 'node:crypto';
import { relative } from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { KakariError } from '../base/errors.js';
import { listFiles, nameOf, type InputFile } from '../formats/io/input/files.js';
import { InputFault, readBlocks } from '../formats/io/input/lines.js';
import { countLines, inWholeLines } from '../formats/io/input/whole-lines.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import type { UserDictionary } from '../text/dictionary/user-dictionary.js';
import { checkBlob, encodeRecord, getRecord, streamBlob, type Blobs, type ByteRange } from './blobs.js';
import { Catalogue, type InputRecord, type Named } from './catalogue.js';
import { checkName } from './names.js';

export interface TextRecord extends InputRecord {
  readonly key: string;
  readonly bytes: number;
  readonly lines: number;
  readonly files: number;
  /** The first file's name. */
  readonly source: string;
}

export type StoredText = Named<TextRecord>;

/** One of a text's files. Its path is only a name now, for messages. */
export interface TextFile extends InputFile, ByteRange {}

export interface TextOptions {
  /** A name to point at it. */
  readonly name?: string;
  /** By default it is detected for each file. */
  readonly encoding?: string;
  /** A folder to leave out of the files' names. */
  readonly base?: string;
  /** Refuses a text that is larger, once unpacked. */
  readonly mostBytes?: number;
}

const CONTENT = 'texts/content';

export class Texts extends Catalogue<TextRecord> {
  constructor(blobs: Blobs) {
    super(blobs, 'texts', 'text');
  }

  /** Stores files, gzipped files, folders or `-`, in any format that `kakari parse` reads. */
  async add(sources: string | readonly string[], options: TextOptions = {}): Promise<StoredText> {
    const { name, encoding, base, mostBytes = Infinity } = options;
    if (name !== undefined) checkName(name, 'text');
    const inputs = (await Promise.all([sources].flat().map(listFiles))).flat();
    const hash = createHash('sha256');
    const files: TextFile[] = [];
    let [bytes, lines] = [0, 0];

    async function* content(): AsyncGenerator<Buffer> {
      for (const { path, isIncidental } of inputs) {
        const [start, linesBefore] = [bytes, lines];
        const file = base === undefined ? nameOf(path) : relative(base, path);
        try {
          for await (const block of readBlocks(path, encoding)) {
            if ((bytes += block.length) > mostBytes) {
              const cause = `unpacked, it is past the limit of ${mostBytes.toLocaleString('en-US')} bytes`;
              throw new KakariError(cause, 'Use "kakari submit label"', { file });
            }
            lines += countLines(block);
            hash.update(block);
            yield block;
          }
          files.push({ path: file, isIncidental, start, end: bytes });
        } catch (thrown) {
          const error = thrown instanceof InputFault ? thrown.at(lines - linesBefore + 1) : thrown;
          if (!(isIncidental && bytes === start && error instanceof KakariError)) throw error;
        }
      }
    }

    let key: string = randomUUID();
    await this.blobs.put(`${CONTENT}/${key}.txt`, content());
    const digest = hash.update(JSON.stringify(files)).digest('hex');
    const earlier = await this.recordOf(digest);
    if (earlier && (await this.blobs.has(`${CONTENT}/${earlier.key}.txt`))) {
      await this.removeContent(key);
      key = earlier.key;
    }
    await this.blobs.put(`${CONTENT}/${key}.json`, encodeRecord({ files }));
    const facts = { bytes, lines, files: files.length, source: files[0]?.path ?? '' };
    return this.register({ digest, key, ...facts, stored: new Date().toISOString() }, name);
  }

  async files({ key, digest }: TextRecord): Promise<TextFile[]> {
    const table = await getRecord<{ files: TextFile[] }>(this.blobs, `${CONTENT}/${key}.json`);
    if (!table) throw this.missing(digest);
    return table.files;
  }

  /** The same as `find`, but it also sees that the content is all there. */
  async findWhole(reference: string): Promise<TextRecord> {
    const text = await this.find(reference);
    await checkBlob(this.blobs, `${CONTENT}/${text.key}.txt`, text.bytes);
    return text;
  }

  /** Blocks of whole lines. By default, all of them. */
  read({ key, bytes }: TextRecord, range: ByteRange = { start: 0, end: bytes }): AsyncGenerator<Buffer> {
    return inWholeLines(streamBlob(this.blobs, `${CONTENT}/${key}.txt`, range));
  }

  /** A stored text, by its name or digest, as words for the tokenizer. */
  async userDictionary(reference: string): Promise<UserDictionary> {
    const stored = await this.find(reference);
    // A character takes three bytes at most.
    if (stored.bytes > 3 * LIMITS.userDictionary) throw pastLimit('userDictionary', { file: stored.source });
    return { text: await readText(this.read(stored)), name: stored.source };
  }

  async remove(digest: string): Promise<void> {
    const { key } = await this.find(digest);
    await this.unregister(digest);
    await this.removeContent(key);
  }

  /** Removes content older than a time that has no record, as after a submitter died. */
  async removeOrphans(before: number): Promise<void> {
    const kept = new Set((await this.list()).map(({ key }) => `${CONTENT}/${key}`));
    for (const { key, modified } of await this.blobs.list(CONTENT))
      if (modified < before && !kept.has(key.replace(/\.\w+$/, ''))) await this.blobs.remove(key);
  }

  private async removeContent(key: string): Promise<void> {
    for (const extension of ['txt', 'json']) await this.blobs.remove(`${CONTENT}/${key}.${extension}`);
  }
}
