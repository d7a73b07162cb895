/**
 * Morphemes with IPADIC tags. Kuromoji supplies the dictionary but not the search: its own loses
 * the text after a run of emoji, throws on NUL, and is slower than the parser that it would feed.
 */
import { detach, MorphemePool } from '../sentence/morpheme-pool.js';
import type { Morpheme } from '../sentence/sentence.js';
import { morphemeOfFields, spaceMorpheme } from '../sentence/tag-sets.js';
import { Characters } from './characters.js';
import type { Dictionary } from './dictionary.js';
import { Lattice, USER_WORD } from './lattice.js';
import { UserWords, type UserDictionary } from './user-dictionary.js';

const spaces = new MorphemePool((surface) => spaceMorpheme(surface, 'ipadic'));

/** IPADIC takes によって and という as single particles, where treebanks start a bunsetsu at the verb. */
function isCompoundParticle({ subpos, surface }: Morpheme): boolean {
  return subpos === '格助詞-連語' && surface.length > 2 && 'にとを'.includes(surface[0]);
}

export class Tokenizer {
  private readonly characters = new Characters();
  private readonly lattice: Lattice;
  /** The morpheme that each entry of the dictionary last stood for. */
  private readonly latest = new Map<number, Morpheme>();
  private readonly morphemes = new MorphemePool((key) => this.build(key));
  /** The entries of the compound particles met so far. */
  private readonly compounds = new Set<number>();

  private readonly extended = new WeakMap<UserDictionary, Tokenizer>();
  readonly userWords?: UserWords;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly userDictionaries: readonly UserDictionary[] = [],
  ) {
    if (userDictionaries.length > 0) this.userWords = new UserWords(dictionary, userDictionaries);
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
    this.dictionary.pager?.fetch(this.characters.codes, this.characters.length);
    for (;;) {
      const known = this.compounds.size;
      const morphemes = this.analyse(text, keepCompounds ? undefined : this.compounds);
      if (keepCompounds || this.compounds.size === known) return morphemes;
    }
  }

  private analyse(text: string, barred?: ReadonlySet<number>): Morpheme[] {
    const { starts, ends } = this.characters;
    const path = this.lattice.search(this.characters, barred);
    const morphemes: Morpheme[] = [];
    let offset = 0;
    for (let step = path.length - 2, from = 0; step >= 0; from = path[step], step -= 2) {
      if (starts[from] > offset) morphemes.push(spaces.lookUp(text.slice(offset, starts[from]))!);
      offset = ends[path[step] - 1];
      morphemes.push(this.morphemeAt(text, from, path[step], path[step + 1]));
    }
    if (offset < text.length) morphemes.push(spaces.lookUp(text.slice(offset))!);
    return morphemes;
  }

  private morphemeAt(text: string, from: number, to: number, entry: number): Morpheme {
    const start = this.characters.starts[from];
    const end = this.characters.ends[to - 1];
    const latest = this.latest.get(entry);
    if (latest?.surface.length === end - start && text.startsWith(latest.surface, start)) return latest;
    const lemma = entry < 0 ? this.characters.spelling(from, to) : '';
    const morpheme = this.morphemes.lookUp(`${entry} ${lemma} ${text.slice(start, end)}`)!;
    this.latest.set(entry, morpheme);
    if (entry < USER_WORD && isCompoundParticle(morpheme)) this.compounds.add(entry);
    return morpheme;
  }

  /** An unknown word's lemma is its full-width spelling, so that both widths share one. */
  private build(key: string): Morpheme {
    const [number, lemma, ...words] = key.split(' ');
    const entry = Number(number);
    const fields =
      entry < 0
        ? [...this.dictionary.unknownWords.fields(~entry).slice(1, 7), lemma, '*', '*']
        : entry >= USER_WORD
          ? this.userWords!.fields(entry - USER_WORD)
          : this.dictionary.words.fields(entry).slice(1);
    return morphemeOfFields(detach(words.join(' ')), fields, 'ipadic');
  }
}
