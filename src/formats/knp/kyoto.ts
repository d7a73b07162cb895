/**
 * A morpheme's line in the Kyoto Text Corpus as published, without the newspaper's text:
 * `10-2 なる なる 動詞 2 …` gives the word's offset and length in place of its surface.
 */
import type { Entry } from '../../sentence/morpheme-pool.js';
import { PARTS_OF_SPEECH } from '../../sentence/tag-sets.js';
import type { Lines } from '../io/input/lines.js';
import { parseMorpheme } from './juman.js';
import { LineTable } from '../io/reading/line-table.js';
import { skipDigits } from '../io/reading/base-reader.js';

export const WITHOUT_SURFACES =
  'the Kyoto Text Corpus is published without its text, so each reading stands for its word';

const [SPACE, HYPHEN, ZERO] = Buffer.from(' -0');

/** Whether a sentence's first line has an offset. A real word such as `0-2` would be its own lemma. */
export function opensWithOffset(line: Lines): boolean {
  if (line.bytes[line.start] !== ZERO) return false;
  const [first, , lemma] = line.text().split(' ');
  return /^0-\d+$/.test(first) && lemma !== first;
}

/** From the line after its offset. The lemma is `*` for a word that does not conjugate, or is left out. */
export function parseWithoutSurface(line: string): Entry | undefined {
  const [reading, ...rest] = line.split(' ');
  const hasLemma = PARTS_OF_SPEECH.has(rest[1]);
  const lemma = hasLemma && rest[0] !== '*' ? rest[0] : reading;
  return parseMorpheme([reading, reading, lemma, ...rest.slice(hasLemma ? 1 : 0)].join(' '));
}

let table: LineTable<Entry> | undefined;

export function kyotoMorpheme(line: Lines): Entry | undefined {
  const { bytes, start } = line;
  const hyphen = skipDigits(bytes, start);
  const space = skipDigits(bytes, hyphen + 1);
  if (hyphen === start || bytes[hyphen] !== HYPHEN || bytes[space] !== SPACE) return undefined;
  table ??= new LineTable(parseWithoutSurface, ({ end }) => end);
  line.start = space + 1;
  const entry = table.lookUp(line);
  line.start = start;
  return entry;
}

export function isKyotoMorpheme(line: string): boolean {
  const rest = /^\d+-\d+ (.{1,2000})$/.exec(line)?.[1];
  return rest !== undefined && PARTS_OF_SPEECH.has(parseWithoutSurface(rest)?.in('juman').pos ?? '');
}
