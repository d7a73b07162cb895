/**
 * A corpus as bytes: a little-endian uint32 giving the length of a JSON header, the header, then
 * int32s. For each sentence these are its counts of morphemes and of bunsetsu, each morpheme's index
 * in the header's table, and each bunsetsu's end, head and type.
 */
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { KakariError } from '../base/errors.js';
import type { Corpus } from './corpus.js';
import { LINK_TYPES, type Bunsetsu, type Morpheme, type Sentence } from '../sentence/sentence.js';

const VERSION = 1;

interface Header extends Omit<Corpus, 'sentences'> {
  readonly version: number;
  readonly morphemes: string[][];
  readonly files: string[];
  readonly sentences: [id: string | null, document: string | null, file: number, line: number | null][];
  /** The indices of the sentences that lack them, if any do. */
  readonly withoutSurfaces?: number[];
}

function fieldsOf(morpheme: Morpheme): string[] {
  const { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm, feature } = morpheme;
  const own = [surface, lemma, reading, pos, subpos, conjugationType, conjugationForm, feature];
  return morpheme.listed ? [...own, ...fieldsOf(morpheme.listed)] : own;
}

function morphemeOf(fields: string[]): Morpheme {
  const [surface, lemma, reading, pos, subpos, conjugationType, conjugationForm, feature, ...listed] = fields;
  const own = { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm, feature };
  return listed.length > 0 ? { ...own, listed: morphemeOf(listed) } : own;
}

/** Morphemes are numbered by value in order of appearance, so the result does not depend on interning. */
function pack(sentences: readonly Sentence[]): { table: Morpheme[]; keys: string[]; numbers: Buffer } {
  const byIdentity = new Map<Morpheme, number>();
  const byValue = new Map<string, number>();
  const table: Morpheme[] = [];
  const size = sentences.reduce((sum, each) => sum + 2 + each.morphemes.length + 3 * each.bunsetsu.length, 0);
  const numbers = new Int32Array(size);
  let at = 0;
  for (const { morphemes, bunsetsu } of sentences) {
    numbers[at++] = morphemes.length;
    numbers[at++] = bunsetsu.length;
    for (const morpheme of morphemes) {
      let index = byIdentity.get(morpheme);
      if (index === undefined) {
        const key = `${morpheme.surface}\t${morpheme.feature}`;
        index = byValue.get(key);
        if (index === undefined) byValue.set(key, (index = table.push(morpheme) - 1));
        byIdentity.set(morpheme, index);
      }
      numbers[at++] = index;
    }
    for (const { end, head, type } of bunsetsu) {
      numbers[at++] = end;
      numbers[at++] = head;
      numbers[at++] = LINK_TYPES.indexOf(type);
    }
  }
  const bytes = Buffer.from(numbers.buffer);
  return { table, keys: [...byValue.keys()], numbers: endianness() === 'LE' ? bytes : bytes.swap32() };
}

/** The SHA-256 of what sentences say. Where they were read from, and how it was saved, play no part. */
export function digestOf(sentences: readonly Sentence[]): string {
  const { keys, numbers } = pack(sentences);
  const names = JSON.stringify(sentences.map(({ id, document }) => [id, document]));
  return createHash('sha256').update(names).update(keys.join('\n'), 'utf16le').update(numbers).digest('hex');
}

/** Equal corpora give equal bytes. */
export function encodeCorpus({
  sentences,
  tagSet,
  skipped,
  sources,
  warnings,
  userDictionary,
}: Corpus): Uint8Array {
  const { table, numbers } = pack(sentences);
  const files = new Map<string, number>();
  for (const { file } of sentences) if (file !== undefined && !files.has(file)) files.set(file, files.size);
  const withoutSurfaces = sentences.flatMap(({ lacksSurfaces }, index) => (lacksSurfaces ? index : []));
  const header: Header = {
    version: VERSION,
    tagSet,
    skipped,
    sources,
    warnings,
    userDictionary,
    morphemes: table.map(fieldsOf),
    files: [...files.keys()],
    sentences: sentences.map(({ id = null, document = null, file, line = null }) => [
      id,
      document,
      file === undefined ? -1 : files.get(file)!,
      line,
    ]),
    ...(withoutSurfaces.length > 0 && { withoutSurfaces }),
  };
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(json.length);
  return Buffer.concat([length, json, numbers]);
}

function unpack(bytes: Buffer): Corpus {
  let at = 4 + bytes.readUInt32LE(0);
  const header: Header = JSON.parse(bytes.toString('utf8', 4, at));
  const { version, morphemes: rows, files, sentences: origins, withoutSurfaces = [], ...rest } = header;
  if (version !== VERSION) throw new RangeError(`version ${version}`);
  const table = rows.map(morphemeOf);
  const next = (): number => bytes.readInt32LE((at += 4) - 4);
  const sentences = origins.map(([id, document, file, line]): Sentence => {
    const [morphemeCount, bunsetsuCount] = [next(), next()];
    const morphemes: Morpheme[] = [];
    while (morphemes.length < morphemeCount) morphemes.push(table[next()]);
    const bunsetsu: Bunsetsu[] = [];
    while (bunsetsu.length < bunsetsuCount) {
      bunsetsu.push({
        start: bunsetsu.at(-1)?.end ?? 0,
        end: next(),
        head: next(),
        type: LINK_TYPES[next()],
      });
    }
    return {
      id: id ?? undefined,
      document: document ?? undefined,
      tagSet: rest.tagSet,
      morphemes,
      bunsetsu,
      file: files[file],
      line: line ?? undefined,
    };
  });
  for (const index of withoutSurfaces) sentences[index] = { ...sentences[index], lacksSurfaces: true };
  return { sentences, ...rest };
}

export function decodeCorpus(bytes: Uint8Array): Corpus {
  try {
    return unpack(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  } catch {
    throw new KakariError(
      'the stored corpus is damaged, or comes from another version of Kakari',
      'Submit the run again',
    );
  }
}
