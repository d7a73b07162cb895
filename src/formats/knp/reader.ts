/** KNP's table and the Kyoto treebanks, and JUMAN's output, which is the same without `*` and `+` lines. */
import { excerpt } from '../../base/errors.js';
import type { Lines } from '../io/input/lines.js';
import { jumanTable, parseMorpheme } from './juman.js';
import { documentOf, sentenceIdOf } from './ids.js';
import { kyotoMorpheme, opensWithOffset, WITHOUT_SURFACES } from './kyoto.js';
import { isEos, linkLetterAt, linkTypeOf, MorphemeReader } from '../io/reading/base-reader.js';

const BUNSETSU = /^\*\s+(?:\d+\s+)?(-?\d+)([A-Z])/;
const BASIC_PHRASE = /^\+ (?:\d+ )?-?\d+[A-Z]/;
// A second reading of the morpheme above, unless the morpheme is the at sign itself.
const ALTERNATIVE = /^@ (?!\S+ \S+ \S+ (?:\d+ \S+ \d+ |\S+ \S+ \S+$))/;

const [SPACE, HASH, STAR, PLUS, AT] = Buffer.from(' #*+@');

export class KnpReader extends MorphemeReader {
  private readonly table = jumanTable();

  /** Takes the usual lines without decoding them. */
  protected take(line: Lines): void {
    const { bytes, start } = line;
    const first = bytes[start];
    if (bytes[start + 1] === SPACE) {
      if (first === PLUS && linkLetterAt(bytes, start + 2) >= 0) return;
      if (first === STAR && this.takeLink(bytes, start + 2)) return;
      if (first === PLUS || first === STAR || first === HASH || first === AT)
        return this.takeText(line.text());
    }
    if (isEos(line)) return this.endSentence();
    if (this.entries.length === 0) {
      this.lacksSurfaces = opensWithOffset(line);
      if (this.lacksSurfaces) this.sink.note(WITHOUT_SURFACES);
    }
    const entry = this.lacksSurfaces ? kyotoMorpheme(line) : this.table.lookUp(line);
    if (entry) this.addMorpheme(entry);
    else this.takeText(line.text());
  }

  private takeText(text: string): void {
    const first = text[0];
    if (first === '+' && BASIC_PHRASE.test(text)) return;
    if (first === '@' && ALTERNATIVE.test(text)) return;
    if (first === '#' && text.startsWith('# S-ID:')) return this.takeId(text);
    if (text === 'EOS') return this.endSentence();
    const link = first === '*' && BUNSETSU.exec(text);
    if (link) return this.addBunsetsu(Number(link[1]), linkTypeOf(link[2]));
    const entry = parseMorpheme(text);
    if (entry) this.addMorpheme(entry);
    else this.takeOther(text);
  }

  private takeId(text: string): void {
    this.startSentence();
    const id = sentenceIdOf(text);
    this.id = id;
    const named = / DOC-ID:(\S+)/.exec(text);
    this.document = named ? named[1] : id && documentOf(id);
  }

  private takeOther(text: string): void {
    const trimmed = text.replace(/^[ \t]+/, '').trimEnd();
    if (trimmed === '') return;
    if (trimmed !== text) this.takeText(trimmed);
    else if (text.startsWith(';;')) this.reject(`KNP could not analyse the sentence: ${excerpt(text)}`);
    else if (/^\*( |$)/.test(text)) this.addBunsetsu(NaN, 'D');
    else if (!/^(#|\+( |$))/.test(text)) this.reject(`${excerpt(text)} is not a JUMAN morpheme`);
  }

  protected override endSentence(): void {
    super.endSentence();
    this.document = undefined;
  }
}
