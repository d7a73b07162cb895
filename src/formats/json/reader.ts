/** Documents in JSON Lines or a JSON array, and the sentences that Kakari itself writes as JSON. */
import { excerpt } from '../../base/errors.js';
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import { MorphemePool } from '../../sentence/morpheme-pool.js';
import {
  TAG_SETS,
  textOf,
  type Bunsetsu,
  type Morpheme,
  type Sentence,
  type TagSet,
} from '../../sentence/sentence.js';
import { morphemeOfTags } from '../../sentence/tag-sets.js';
import { asGiven } from '../../sentence/trim.js';
import type { Edit } from '../../text/markup/edits.js';
import { normalize } from '../../text/normalize.js';
import { segment } from '../../text/segment.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import {
  describeMissingField,
  indexOfText,
  joinFields,
  NAME_THE_FIELD,
  OWN_FIELDS,
  readDocument,
} from '../io/reading/documents.js';
import type { DocumentOptions, Field } from '../io/reading/documents.js';
import type { Lines } from '../io/input/lines.js';
import type { JsonMorpheme, JsonSentence } from './writer.js';
import { linkTypeOf, SentenceFault, type Reader, type Sink } from '../io/reading/base-reader.js';

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"?/.source;
const TOKENS = new RegExp(`${STRING}|[{}[\\],:]`, 'g');
const STRING_OR_SPACE = new RegExp(`(${STRING})|\\s+`, 'g');
const TAGS = ['surface', 'lemma', 'reading', 'pos', 'subpos', 'conjugationType', 'conjugationForm'] as const;

/** The members of an object that is known to be sound, with their values as written. */
function fieldsOf(json: string): Field[] {
  const fields = new Map<string, string>();
  let [depth, start, colon] = [0, 0, 0];
  for (const { 0: token, index } of json.matchAll(TOKENS)) {
    if (depth === 1 && token === ':') colon = index;
    if (depth === 1 && (token === ',' || token === '}') && colon > start) {
      fields.set(
        JSON.parse(json.slice(start, colon)),
        json.slice(colon + 1, index).replace(STRING_OR_SPACE, '$1'),
      );
    }
    if (token === '{' || token === '[') depth++;
    else if (token === '}' || token === ']') depth--;
    if (depth === 1 && (token === '{' || token === ',')) start = index + 1;
  }
  return [...fields];
}

/** For output that gave no `word`. */
function wordIn(surface: string): string {
  const { text } = normalize(surface, { keepLayout: true });
  return text.replace(/\s+/g, (run) => (run.includes('\n') ? '' : run)).replace(/(?<=\S) $/, '') || ' ';
}

const morphemes = new MorphemePool((key): Morpheme => {
  const [tagSet, word, surface, lemma, reading, pos, subpos, conjugationType, conjugationForm] =
    JSON.parse(key);
  const tags = { lemma, reading, pos, subpos, conjugationType, conjugationForm };
  const normal = typeof word === 'string' ? word : wordIn(surface);
  return asGiven(morphemeOfTags({ surface: normal, ...tags }, tagSet), surface);
});

/** What was hidden when the sentence was first read, as long as its text is unchanged there. */
function marksOf({ text, bunsetsu, morphemes }: JsonSentence): Edit[] {
  return [morphemes, ...bunsetsu.map((each) => each?.morphemes)].flat().flatMap((morpheme) => {
    const { word, surface, start = -1 } = morpheme ?? {};
    const holds = typeof word === 'string' && typeof surface === 'string' && word.length <= surface.length;
    return holds && Number.isInteger(start) && start >= 0 && text.startsWith(surface, start)
      ? [{ start, end: start + surface.length, text: word }]
      : [];
  });
}

/** Undefined unless the analysis is whole and still spells the text. */
function analysisOf(
  record: JsonSentence,
  { probabilities }: DocumentOptions,
): Pick<Sentence, 'morphemes' | 'bunsetsu'> | undefined {
  const words: Morpheme[] = [];
  function add(list: JsonMorpheme[] | undefined, tagSet: TagSet): boolean {
    if (!Array.isArray(list) || !list.every((word) => TAGS.every((tag) => typeof word?.[tag] === 'string')))
      return false;
    for (const word of list)
      words.push(morphemes.lookUp(JSON.stringify([tagSet, word.word, ...TAGS.map((tag) => word[tag])]))!);
    return list.length > 0;
  }
  const bunsetsu: Bunsetsu[] = [];
  for (const each of record.bunsetsu) {
    const start = words.length;
    if (!add(each?.morphemes, record.tagSet) || !Number.isInteger(each.head)) return undefined;
    bunsetsu.push({
      start,
      end: words.length,
      head: Math.max(-2, Math.min(each.head, LIMITS.line)),
      type: linkTypeOf(each.type),
      ...(probabilities && {
        confidence: each.confidence ?? undefined,
        runnerUp: each.runnerUp ?? undefined,
      }),
    });
  }
  if (bunsetsu.length === 0) add(record.morphemes, record.tagSet);
  const analysis = { morphemes: words, bunsetsu };
  return textOf({ ...analysis, tagSet: record.tagSet }) === record.text ? analysis : undefined;
}

export class JsonReader implements Reader {
  /** Whether a record may span lines, as in an array or in indented output. Undefined before the first line. */
  private spansLines?: boolean;
  private depth = 0;
  private record = '';
  private firstLine = 0;

  constructor(
    private readonly sink: Sink,
    private readonly tokenizer: Tokenizer,
    private readonly options: DocumentOptions,
  ) {}

  read(lines: Lines): void {
    while (lines.next()) {
      const text = lines.text().trim();
      if (text === '') continue;
      this.spansLines ??= /^\[|^\{$|^\{.*[,[{]$/.test(text);
      if (this.spansLines) this.gather(text, lines.number);
      else this.takeRecord(text, lines.number);
    }
  }

  end(): void {
    if (this.depth > 0) this.refuse('the JSON object is never closed', this.firstLine);
  }

  /** Finds the outermost objects by their braces. */
  private gather(text: string, line: number): void {
    let start = 0;
    const checkGap = (gap: string): void => {
      if (/[^\s,[\]]/.test(gap)) this.refuse(`${excerpt(gap)} is not a JSON object`, line);
    };
    for (const { 0: token, index } of text.matchAll(TOKENS)) {
      if (token === '{' && this.depth++ === 0) {
        checkGap(text.slice(start, (start = index)));
        [this.record, this.firstLine] = ['', line];
      } else if (token === '}' && this.depth > 0 && --this.depth === 0) {
        this.takeRecord(this.record + text.slice(start, (start = index + 1)), this.firstLine);
      }
    }
    if (this.depth === 0) return checkGap(text.slice(start));
    this.record += `${text.slice(start)}\n`;
    if (this.record.length > LIMITS.line)
      throw pastLimit('record', { file: this.sink.file, line: this.firstLine });
  }

  private takeRecord(json: string, line: number): void {
    let record;
    try {
      record = JSON.parse(json);
    } catch {
      return this.refuse(`${excerpt(json)} is not valid JSON`, line);
    }
    if (json[0] !== '{') return this.refuse(`${excerpt(json)} is not a JSON object`, line);
    const fields = fieldsOf(json);
    const { field } = this.options;
    const isOwn =
      Array.isArray(record.bunsetsu) && TAG_SETS.includes(record.tagSet) && typeof record.text === 'string';
    if (isOwn && (field ?? 'text') === 'text') return this.takeOwn(record, fields, line);
    const names = fields.map(([name]) => name);
    const index = indexOfText(names, field);
    const text =
      index >= 0 ? record[names[index]] : field?.split('.').reduce((value, name) => value?.[name], record);
    if (text === undefined) return this.refuse(describeMissingField(names, field), line, NAME_THE_FIELD);
    if (text !== null && typeof text !== 'string') {
      return this.refuse(`the field ${excerpt(field ?? 'text')} is not a string`, line, NAME_THE_FIELD);
    }
    if (index >= 0) fields.splice(index, 1);
    readDocument({ text: text ?? '', fields, line }, this.sink, this.tokenizer, this.options);
  }

  /** A model that takes raw text starts again from the text. Anything else gets the morphemes and the tree. */
  private takeOwn(record: JsonSentence, all: readonly Field[], line: number): void {
    const { sink, options } = this;
    const place = { file: sink.file, line };
    const others = all.filter(([name]) => !OWN_FIELDS.has(name));
    const [id, document] = [record.id, record.document].map((name) =>
      /^[sn]/.test(typeof name) ? String(name).replace(/[\r\n]/g, ' ') : undefined,
    );
    const isPlain = others.every(([name, json]) => (name === 'id' || name === 'document') && json[0] === '"');
    const origin = { id, document, ...(!isPlain && { fields: joinFields(others) }), ...place };
    const analysis = options.model?.tagSet === 'ipadic' ? undefined : analysisOf(record, options);
    if (!analysis) {
      let offset = Number.isInteger(record.offset) ? record.offset! : 0;
      const whole = { ...options, split: options.split ?? 'lines' };
      for (const morphemes of segment(record.text, this.tokenizer, whole, place, marksOf(record))) {
        sink.sentence({ ...origin, tagSet: 'ipadic', morphemes, bunsetsu: [], offset });
        for (const { surface } of morphemes) offset += surface.length;
      }
      return;
    }
    if (analysis.morphemes.length > LIMITS.morphemes) throw pastLimit('morphemes', place);
    if (analysis.bunsetsu.length > LIMITS.bunsetsu) throw pastLimit('bunsetsu', place);
    sink.sentence({ ...origin, tagSet: record.tagSet, ...analysis });
  }

  private refuse(reason: string, line: number, remedy = 'Mend it or remove it'): void {
    this.sink.fault(new SentenceFault(reason, { file: this.sink.file, line }, remedy));
  }
}
