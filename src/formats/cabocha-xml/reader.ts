/** Reads CaboCha's XML, with or without a root element, however it is indented. Loaded only when needed. */
import { Parser } from 'htmlparser2';
import { excerpt } from '../../base/errors.js';
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import { joinCsv } from '../../base/csv.js';
import type { Lines } from '../io/input/lines.js';
import { mecabEntry } from '../cabocha/mecab.js';
import { linkTypeOf, MorphemeReader } from '../io/reading/base-reader.js';

type Attributes = Partial<Record<string, string>>;

/** CaboCha before 0.60 named each of IPADIC's fields. */
function featureOf({ feature, pos, ctype, cform, base, read }: Attributes): string | undefined {
  if (feature || !pos) return feature;
  const levels = [...pos.split('-'), '', '', ''].slice(0, 4);
  return joinCsv([...levels, ctype, cform, base, read, ''].map((field) => field || '*'));
}

export class CabochaXmlReader extends MorphemeReader {
  private inSentence = false;
  private token?: { readonly feature?: string; surface: string };
  /** Characters since the last tag, which the parser holds. */
  private pending = 0;
  private readonly parser = new Parser(
    {
      onopentag: (name, attributes) => this.open(name, attributes),
      ontext: (text) => this.takeText(text),
      onclosetag: (name, isImplied) => this.close(name, isImplied),
    },
    { xmlMode: true },
  );

  protected take(line: Lines): void {
    const text = line.text();
    if ((this.pending += text.length) > LIMITS.line)
      throw pastLimit('record', { file: this.file, line: this.line });
    this.parser.write(`${text}\n`);
  }

  override end(): void {
    if (this.inSentence) this.reject('the input ends inside a <sentence>');
    super.end();
  }

  private open(name: string, attributes: Attributes): void {
    this.pending = 0;
    if (name === 'sentence') {
      if (this.inSentence) this.reject('a <sentence> is never closed');
      this.startSentence();
      this.inSentence = true;
      ({ id: this.id, document: this.document } = attributes);
    } else if (name === 'chunk') {
      if (!/^-?\d+$/.test(attributes.link ?? '')) this.reject('a <chunk> has no number for its link');
      this.addBunsetsu(Number(attributes.link), linkTypeOf(attributes.rel));
    } else if (name === 'tok') {
      if (this.token) this.reject('a <tok> is never closed');
      this.token = { feature: featureOf(attributes), surface: '' };
    } else if (this.token) this.reject(`a <tok> holds the element ${excerpt(name)}`);
  }

  private takeText(text: string): void {
    if (this.token) this.token.surface += text;
    else if (this.inSentence && text.trim() !== '')
      this.reject(`${excerpt(text.trim())} lies outside any <tok>`);
  }

  private close(name: string, isImplied: boolean): void {
    if (name === 'tok' && this.token) {
      const { feature, surface } = this.token;
      if (isImplied) this.reject('a <tok> is never closed');
      // Some formatters put an element's text on a line of its own.
      if (feature && surface)
        this.addMorpheme(mecabEntry(/^\n\s*(\S.*)\n\s*$/.exec(surface)?.[1] ?? surface, feature));
      else this.reject(`a <tok> has no ${feature ? 'text' : 'feature'}`);
      this.token = undefined;
    } else if (name === 'sentence' && this.inSentence) {
      this.inSentence = false;
      this.endSentence();
    }
  }
}
