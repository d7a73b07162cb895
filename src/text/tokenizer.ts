/**
 * Morphemes with IPADIC tags. Kuromoji supplies the dictionary but not the search: its own loses
 * the text after a run of emoji, throws on NUL, and is slower than the parser that it would feed.
 */
import { withFields } from '../sentence/morpheme.js';
import { detach, MorphemePool } from '../sentence/morpheme-pool.js';
import type { Morpheme } from '../sentence/sentence.js';
import { morphemeOfFields, spaceMorpheme } from '../sentence/tag-sets.js';
import { Characters } from './characters.js';
import { ENTRY_BYTES, type Dictionary } from './dictionary/dictionary.js';
import { COMPOUND_STARTS, Lattice, USER_WORD } from './lattice.js';
import { mayStartNumber, NumberReadings } from './numbers/number-readings.js';
import { UserWords, type UserDictionary } from './dictionary/user-dictionary.js';

const spaces = new MorphemePool((surface) => spaceMorpheme(surface, 'ipadic'));

/** IPADIC takes によって and という as single particles, where treebanks start a bunsetsu at the verb. */
function isCompoundParticle({ subpos, surface }: Morpheme): boolean {
  return subpos === '格助詞-連語' && surface.length > 2 && COMPOUND_STARTS.includes(surface[0]);
}

const LEMMA = 6;

/** The dictionary's word, whose lemma is spelt as the text spells its stem: ｻﾎﾞっ gives ｻﾎﾞる. */
function asTyped(surface: string, spelling: string, fields: string[]): Morpheme {
  const listed = morphemeOfFields(surface, fields, 'ipadic');
  if (surface === spelling) return listed;
  // Nobody types a mark apart from its letter: a file system or an export did that.
  const typed = /[\u0300-\u036f\u3099\u309a]/.test(surface) ? surface.normalize('NFC') : surface;
  let ending = 0;
  while (
    ending < Math.min(typed.length, spelling.length) &&
    typed.at(-1 - ending) === spelling.at(-1 - ending)
  )
    ending++;
  const stem = spelling.slice(0, spelling.length - ending);
  if (typed === spelling || !listed.lemma.startsWith(stem)) return listed;
  const lemma = typed.slice(0, typed.length - ending) + listed.lemma.slice(stem.length);
  return withFields(listed, { lemma }, fields.with(LEMMA, lemma));
}

export class Tokenizer {
  private readonly characters = new Characters();
  /** For one word, while `characters` holds its sentence. */
  private readonly word = new Characters();
  private readonly lattice: Lattice;
  /** The dictionary's words in its own spelling, and for each entry its place among them, from 1. */
  private readonly plainWords: Morpheme[] = [];
  private readonly plainAt: Int32Array;
  /** The morpheme that each entry last stood for in any other spelling. */
  private readonly latest = new Map<number, Morpheme>();
  private readonly morphemes = new MorphemePool((key) => this.build(key));
  /** The entries of the compound particles met so far. */
  private readonly compounds = new Set<number>();
  private readonly usersOwn = new WeakSet<Morpheme>();
  private readonly numbers = new NumberReadings((word) => this.usersOwn.has(word) && word.reading !== '*');

  private readonly extended = new WeakMap<UserDictionary, Tokenizer>();
  readonly userWords?: UserWords;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly userDictionaries: readonly UserDictionary[] = [],
  ) {
    if (userDictionaries.length > 0) this.userWords = new UserWords(dictionary, userDictionaries);
    this.plainAt = new Int32Array(dictionary.words.capacity);
    this.lattice = new Lattice(dictionary, this.userWords);
  }

  /** A tokenizer that knows these words too. A bad row is refused, with its line. */
  with(words: UserDictionary | undefined): Tokenizer {
    if (!words) return this;
    if (!this.extended.has(words))
      this.extended.set(words, new Tokenizer(this.dictionary, [...this.userDictionaries, words]));
    return this.extended.get(words)!;
  }

  /** The morphemes of one sentence. Their surfaces, spaces among them, join to the text exactly. */
  tokenize(text: string, { keepCompounds = false } = {}): Morpheme[] {
    this.characters.read(text);
    this.fetchPages();
    for (;;) {
      const known = this.compounds.size;
      const morphemes = this.analyse(text, keepCompounds ? undefined : this.compounds);
      if (keepCompounds || this.compounds.size === known) return morphemes;
    }
  }

  /** Every reading that the dictionary has for a word, in katakana. */
  readingsOf(surface: string): string[] {
    this.characters.read(surface);
    this.dictionary.pager?.fetch(this.characters.codes, this.characters.length);
    return this.lattice.entriesOf(this.characters).map((entry) => this.dictionary.words.fields(entry)[8]);
  }

  private fetchPages(): void {
    const { characters, dictionary } = this;
    dictionary.pager?.fetch(characters.codes, characters.length);
    if (!characters.isCasual || !dictionary.pager) return;
    for (const codes of characters.casualSpellings()) dictionary.pager.fetch(codes, codes.length);
  }

  private analyse(text: string, barred?: ReadonlySet<number>): Morpheme[] {
    const { codes, starts, ends } = this.characters;
    const path = this.search(barred);
    const morphemes: Morpheme[] = [];
    const numerals: number[] = [];
    let offset = 0;
    for (let step = path.length - 2, from = 0; step >= 0; from = path[step], step -= 2) {
      if (starts[from] > offset) morphemes.push(spaces.lookUp(text.slice(offset, starts[from]))!);
      offset = ends[path[step] - 1];
      if (mayStartNumber(codes[from])) numerals.push(morphemes.length);
      morphemes.push(this.morphemeAt(text, from, path[step], path[step + 1]));
    }
    if (offset < text.length) morphemes.push(spaces.lookUp(text.slice(offset))!);
    this.numbers.apply(morphemes, numerals);
    return morphemes;
  }

  /** The cheapest path on which no user's word is a piece of a longer word of the dictionary. */
  private search(barred?: ReadonlySet<number>): number[] {
    const { characters, lattice, userWords } = this;
    const path = lattice.search(characters, barred);
    if (!userWords || !path.some((entry, at) => at % 2 === 1 && entry >= USER_WORD)) return path;
    const plain = lattice.search(characters, barred, () => false);
    return userWords.divide(
      lattice.search(characters, barred, userWords.sparing(plain, characters)),
      USER_WORD,
    );
  }

  private morphemeAt(text: string, from: number, to: number, entry: number): Morpheme {
    const { characters } = this;
    if (entry >= 0 && entry < USER_WORD && characters.areAsSpelt(from, to)) return this.plainWord(entry);
    const start = characters.starts[from];
    const end = characters.ends[to - 1];
    const latest = this.latest.get(entry);
    if (latest?.surface.length === end - start && text.startsWith(latest.surface, start)) return latest;
    const morpheme = this.morphemes.lookUp(`${entry} ${text.slice(start, end)}`)!;
    this.latest.set(entry, morpheme);
    if (entry < USER_WORD && isCompoundParticle(morpheme.listed ?? morpheme)) this.compounds.add(entry);
    return morpheme;
  }

  private plainWord(entry: number): Morpheme {
    const place = this.plainAt[entry / ENTRY_BYTES];
    if (place > 0) return this.plainWords[place - 1];
    const fields = this.dictionary.words.fields(entry);
    const word = morphemeOfFields(fields.shift()!, fields, 'ipadic', fields.join());
    this.plainAt[entry / ENTRY_BYTES] = this.plainWords.push(word);
    if (isCompoundParticle(word)) this.compounds.add(entry);
    return word;
  }

  private build(key: string): Morpheme {
    const entry = Number.parseInt(key);
    const surface = detach(key.slice(key.indexOf(' ') + 1));
    if (entry >= USER_WORD) {
      const word = morphemeOfFields(surface, this.userWords!.fields(entry - USER_WORD), 'ipadic');
      this.usersOwn.add(word);
      return word;
    }
    if (entry >= 0) {
      const [spelling, ...fields] = this.dictionary.words.fields(entry);
      if (surface === spelling || this.spell(surface) === spelling) return asTyped(surface, spelling, fields);
      // A casual spelling, such as すごーい, is parsed as the usual one.
      return withFields(morphemeOfFields(spelling, fields, 'ipadic'), { surface }, fields);
    }
    const spelling = this.spell(surface);
    return asTyped(surface, spelling, [
      ...this.dictionary.unknownWords.fields(~entry).slice(1, 7),
      spelling,
      '*',
      '*',
    ]);
  }

  private spell(surface: string): string {
    this.word.read(surface);
    return this.word.spelling(0, this.word.length);
  }
}
