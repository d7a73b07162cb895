/** CoNLL-U, whose words are grouped into bunsetsu by `BunsetuBILabel`, as in UD Japanese. */
import { excerpt } from '../../base/errors.js';
import type { Lines } from '../io/input/lines.js';
import { NO_HEAD } from '../../sentence/sentence.js';
import { PARTS_OF_SPEECH } from '../../sentence/tag-sets.js';
import { attribute, spaceEntries, wordEntry } from './words.js';
import { composeKana } from '../../sentence/morpheme-pool.js';
import { mecabEntry } from '../cabocha/mecab.js';
import { linkTypeOf, MorphemeReader } from '../io/reading/base-reader.js';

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
