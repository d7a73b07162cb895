/** Interning, so that equal lines give one morpheme. */
import type { Morpheme, TagSet } from './sentence.js';
import { withMarksHidden } from './written-marks.js';

/** A morpheme's line. Its fields can be named for certain only once its sentence's tag set is known. */
export class Entry {
  private tagSet: TagSet;

  constructor(
    /** The tag set that the line proves, if it proves one. */
    readonly proves: TagSet | undefined,
    /** The tag set to assume when no line proves one. */
    readonly suggests: TagSet,
    /** As read in `proves ?? suggests`. */
    private morpheme: Morpheme,
    private readonly retag: (morpheme: Morpheme, tagSet: TagSet) => Morpheme,
  ) {
    this.tagSet = proves ?? suggests;
    this.morpheme = withMarksHidden(morpheme);
  }

  in(tagSet: TagSet): Morpheme {
    if (this.tagSet !== tagSet) {
      this.morpheme = withMarksHidden(this.retag(this.morpheme, tagSet));
      this.tagSet = tagSet;
    }
    return this.morpheme;
  }
}

const CAPACITY = 100_000;
const LONGEST_KEY = 500;

/** A copy that does not keep alive the chunk of input that `text` was sliced from. */
export function detach(text: string): string {
  // V8 flattens a concatenation into a new string before it slices it.
  return ` ${text}`.slice(1);
}

/** Joins kana to the voicing marks that decomposed (NFD) files keep apart. Full NFC would alter rare kanji. */
export function composeKana(text: string): string {
  if (!text.includes('\u3099') && !text.includes('\u309a')) return text;
  return text.replace(/[ぁ-ヾ][\u3099\u309a]/g, (pair) => pair.normalize('NFC'));
}

/** Parses each distinct key once. It starts afresh when full, so that memory stays flat. */
export class MorphemePool<T> {
  private readonly known = new Map<string, T>();

  constructor(private readonly parse: (line: string) => T | undefined) {}

  lookUp(line: string): T | undefined {
    let value = this.known.get(line);
    if (value !== undefined) return value;
    const key = detach(line);
    value = this.parse(key);
    if (value !== undefined && key.length <= LONGEST_KEY) {
      if (this.known.size >= CAPACITY) this.known.clear();
      this.known.set(key, value);
    }
    return value;
  }
}
