/** CoNLL-U, whose words are grouped into bunsetsu by `BunsetuBILabel`, as in UD Japanese. */
import { excerpt } from '../base/errors.js';
import type { Lines } from './input/lines.js';
import { NO_HEAD, TAG_SETS, textOf, type Sentence } from '../sentence/sentence.js';
import { PARTS_OF_SPEECH } from '../sentence/tag-sets.js';
import { phrasesOf } from '../syntax/phrase.js';
import { relationsOf } from '../syntax/relations.js';
import {
  attribute,
  escapeValue,
  relationIn,
  spaceEntries,
  uposIn,
  wordColumns,
  wordEntry,
} from './conllu-words.js';
import { composeKana } from '../sentence/morpheme-pool.js';
import { writerMemo } from '../sentence/morpheme.js';
import { mecabEntry } from './mecab.js';
import { linkTypeOf, MorphemeReader } from './reader.js';
import { sentenceCounter, textWriter, type Writer } from './writer.js';

const COMMENT = /^#\s*(newdoc|sent_id|text)(?: id)?\s*(?:=(.*))?$/s;

export function isConlluWord(line: string): boolean {
  return /^\s*\d+(\t[^\t]+){5}\t(\d+|_)(\t[^\t]+){3}\s*$/.test(line);
}

const lengthWithoutSpaces = (text: string): number => composeKana(text).replace(/\s/g, '').length;

export class ConlluReader extends MorphemeReader {
  /** For each word, its HEAD and the index of its bunsetsu. */
  private heads: number[] = [];
  private owners: number[] = [];
  /** The words whose relation is `conj`. */
  private conjuncts: number[] = [];
  private forms = '';
  private text?: string;
  private japanese = false;

  protected take(line: Lines): void {
    const text = line.text();
    if (text.trim() === '') return this.takeBlank();
    // Not `trim`: an ideographic space may be the value of `SpacesAfter`.
    const trimmed = text.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
    if (trimmed[0] === '#') return this.takeComment(trimmed);
    const columns = trimmed.split('\t');
    if (columns[0] === '1' && this.hasBegun) this.startSentence();
    if (columns.length !== 10) this.reject(`${excerpt(text)} is not ten columns separated by tabs`);
    else if (Number(columns[0]) === this.heads.length + 1) this.takeWord(columns);
    // Ranges and decimals name multiword tokens and empty nodes, which are no part of the tree.
    else if (!/^\d+[-.]\d+$/.test(columns[0]))
      this.reject(`${excerpt(text)} should be word ${this.heads.length + 1}`);
  }

  /** A blank line ends a sentence, unless the sentence shows that more of it must follow. */
  protected override takeBlank(): void {
    const { heads, text, forms } = this;
    if (heads.length === 0 ? text !== '' : heads.some((head) => head > heads.length)) return;
    if (lengthWithoutSpaces(forms) >= lengthWithoutSpaces(text ?? '')) this.endSentence();
  }

  private takeComment(text: string): void {
    const [, name, value] = COMMENT.exec(text) ?? [];
    if (name === undefined) return;
    if (this.hasBegun) this.startSentence();
    const kept = value?.trim();
    if (name === 'newdoc') this.document = kept || `${this.file ?? ''}:${this.line}`;
    else if (name === 'sent_id') this.id = kept;
    else this.text = kept;
  }

  private takeWord([, form, lemma, , xpos, features, head, relation, , misc]: string[]): void {
    if (form === '') this.reject('a word has no FORM');
    if (!/^(\d+|_)$/.test(head)) this.reject(`the HEAD ${excerpt(head)} is not a number`);
    // CaboCha's own CoNLL (`-f4`) has MeCab's fields and the start of each bunsetsu in FEATS.
    const fields = /^feature=(.*?)(\|begin_chunk=1)?(\|head=1)?(\|func=1)?$/.exec(features);
    const label = fields?.[2] ? 'B' : attribute(misc, 'BunsetuBILabel=');
    if (label === 'B' || (label === 'I' && !this.hasBegun)) this.addBunsetsu(NO_HEAD, 'D');
    const type = attribute(misc, 'LinkType=');
    if (type && this.bunsetsu.length > 0) this.bunsetsu.at(-1)!.type = linkTypeOf(type);
    this.addSpaces(attribute(misc, 'SpacesBefore='));
    this.addMorpheme(fields ? mecabEntry(form, fields[1]) : wordEntry(form, lemma, xpos, misc));
    this.addSpaces(attribute(misc, 'SpacesAfter='));
    if (/^conj(:|$)/.test(relation)) this.conjuncts.push(this.heads.length);
    this.heads.push(Number(head));
    this.owners.push(this.bunsetsu.length - 1);
    this.forms += form;
    this.japanese ||= PARTS_OF_SPEECH.has(xpos.split('-')[0]);
  }

  private addSpaces(value: string | undefined): void {
    if (value) this.addMorpheme(spaceEntries.lookUp(value)!);
  }

  protected override endSentence(): void {
    if (this.hasBegun && !this.japanese) this.reject('XPOS holds no UniDic, IPADIC or JUMAN part of speech');
    if (this.owners[0] === 0) this.linkBunsetsu();
    super.endSentence();
    this.heads = [];
    this.owners = [];
    this.conjuncts = [];
    this.forms = '';
    this.text = undefined;
    this.japanese = false;
  }

  /** A bunsetsu modifies the one that holds the head of its last word with a head outside it. */
  private linkBunsetsu(): void {
    const { heads, owners, bunsetsu } = this;
    heads.forEach((head, word) => {
      const target = head > 0 ? (owners[head - 1] ?? bunsetsu.length) : NO_HEAD;
      if (target !== owners[word]) bunsetsu[owners[word]].head = target;
    });
    for (const word of this.conjuncts) this.coordinate(owners[heads[word] - 1], owners[word]);
  }

  /** UD hangs later conjuncts on the first. Among bunsetsu, each conjunct modifies the next. */
  private coordinate(first: number, later: number): void {
    const { bunsetsu } = this;
    if (!(first < later)) return;
    let previous = first;
    while (bunsetsu[previous].head > previous && bunsetsu[previous].head < later)
      previous = bunsetsu[previous].head;
    const { head, type } = bunsetsu[previous];
    if (head === later) return;
    Object.assign(bunsetsu[later], { head, type });
    Object.assign(bunsetsu[previous], { head: later, type: 'P' });
  }
}

const COLUMNS = Object.fromEntries(
  TAG_SETS.map((tagSet) => [tagSet, writerMemo((morpheme) => wordColumns(morpheme, tagSet))]),
);

/** A CoNLL-U word: a morpheme, with the spaces of its bunsetsu that lie beside it. */
interface Word {
  readonly morpheme: number;
  readonly bunsetsu: number;
  before: string;
  after: string;
}

/** UD has no words for spaces, so one is written as a word only where its bunsetsu has nothing else. */
function wordsOf({ morphemes, bunsetsu, tagSet }: Sentence): Word[] {
  const words: Word[] = [];
  const spans = bunsetsu.length > 0 ? bunsetsu : [{ start: 0, end: morphemes.length }];
  spans.forEach(({ start, end }, index) => {
    let last: Word | undefined;
    let before = '';
    for (let at = start; at < end; at++) {
      const isWord = !COLUMNS[tagSet](morphemes[at]).blank || (!last && at === end - 1);
      if (isWord)
        words.push((last = { morpheme: at, bunsetsu: index, before: last ? '' : before, after: '' }));
      else if (last) last.after += morphemes[at].surface;
      else before += morphemes[at].surface;
    }
  });
  return words;
}

function spacing({ before, after }: Word, next: Word | undefined): string {
  const following = after ? `|SpacesAfter=${escapeValue(after)}` : next?.before ? '' : '|SpaceAfter=No';
  return before ? `${following}|SpacesBefore=${escapeValue(before)}` : following;
}

/** Each word depends on the main word of its bunsetsu, and that on the main word of the bunsetsu it modifies. */
function wordLines(sentence: Sentence): string {
  const { morphemes, bunsetsu, tagSet } = sentence;
  const words = wordsOf(sentence);
  const phrases = phrasesOf(sentence);
  const relations = relationsOf(phrases, bunsetsu);
  const headIds: number[] = [];
  words.forEach(({ morpheme, bunsetsu: owner }, index) => {
    const isMain = bunsetsu.length > 0 && morpheme === bunsetsu[owner].start + phrases[owner].main;
    if (isMain || headIds[owner] === undefined) headIds[owner] = index + 1;
  });
  let lines = '';
  /** The latest word that was not `fixed`: the rest of a compound particle depends on its first word. */
  let opening = 0;
  words.forEach((word, index) => {
    const { spelling, upos, xpos, misc } = COLUMNS[tagSet](morphemes[word.morpheme]);
    const rest = `${misc}${spacing(word, words[index + 1])}\n`;
    if (bunsetsu.length === 0)
      return (lines += `${index + 1}${spelling}${upos}\t${xpos}\t_\t_\t_\t_\t${rest.slice(1)}`);
    const owner = word.bunsetsu;
    const at = word.morpheme - bunsetsu[owner].start;
    const tags = `${spelling}${uposIn(phrases[owner], at, upos)}\t${xpos}\t_\t`;
    const label = words[index - 1]?.bunsetsu === owner ? 'BunsetuBILabel=I' : 'BunsetuBILabel=B';
    if (headIds[owner] !== index + 1) {
      const relation = relationIn(phrases[owner], at, upos);
      if (relation !== 'fixed') opening = index + 1;
      const head = relation === 'fixed' ? opening : headIds[owner];
      return (lines += `${index + 1}${tags}${head}\t${relation}\t_\t${label}${rest}`);
    }
    const { head, type, confidence } = bunsetsu[owner];
    // A head that is no other bunsetsu stays wrong, so that a faulty tree is not mended in passing.
    const target = head === NO_HEAD ? 0 : (head !== owner && headIds[head]) || words.length + 1;
    const score = confidence === undefined ? '' : `|Confidence=${confidence.toFixed(4)}`;
    lines += `${index + 1}${tags}${target}\t${relations[owner]}\t_\t${label}${score}${type === 'D' ? '' : `|LinkType=${type}`}${rest}`;
  });
  return lines;
}

export function conlluWriter(): Writer {
  const numberOf = sentenceCounter();
  let current: string | undefined;
  return textWriter((sentence) => {
    const { id, document, rank = 1, probability } = sentence;
    const number = numberOf(sentence);
    let header = document !== undefined && document !== current ? `# newdoc id = ${document}\n` : '';
    current = document;
    // Ids must be unique, also among the k best trees of one sentence.
    header += `# sent_id = ${id?.replace(/\s/g, '_') ?? number}${rank > 1 ? `.${rank}` : ''}\n`;
    if (sentence.rank !== undefined) header += `# rank = ${rank}\n`;
    if (probability !== undefined) header += `# probability = ${probability.toPrecision(6)}\n`;
    return `${header}# text = ${textOf(sentence).trim()}\n${wordLines(sentence)}\n`;
  });
}
