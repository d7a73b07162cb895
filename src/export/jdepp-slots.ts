/*
 * J.DepP numbers features by position. Slots lie end to end from 1, each as wide as the values
 * that it can hold, and a feature's number is its slot's start plus its value.
 */
import type { Dictionary } from '../features/numbering/dictionary.js';
import { JDEPP_FIELDS } from '../features/sets/jdepp/words.js';

/** A slot holds any string, a particle, a flag, or one of so many small numbers. */
type Slot = readonly [template: string, holds: 'string' | 'particle' | 'flag' | number];

function wordSlots(role: string, words: Record<string, readonly string[]>): Slot[] {
  return Object.entries(words).flatMap(([word, fields]) =>
    fields.map((field): Slot => [`${role}.${word}.${field}`, 'string']),
  );
}

function linkSlots(candidates: readonly string[]): Slot[] {
  return [
    ...wordSlots('dependent', JDEPP_FIELDS.dependent),
    ...candidates.flatMap((role) => wordSlots(role, JDEPP_FIELDS.candidate)),
    ...candidates.flatMap((role) => wordSlots(`${role}.next`, JDEPP_FIELDS.next)),
    ...['previous', 'head', 'next'].flatMap((word) =>
      candidates.map((role): Slot => [`${role}.same.${word}`, 'flag']),
    ),
    ...['dependent', ...candidates].flatMap((role): Slot[] => [
      [`${role}.inner`, 2],
      [`${role}.brackets`, 4],
      [`${role}.punctuation`, 4],
      [`${role}.particle`, 'particle'],
    ]),
    ...candidates.flatMap((role): Slot[] => [
      [`${role}.gap.distance`, 3],
      [`${role}.gap.brackets`, 4],
      [`${role}.gap.particle`, 'particle'],
    ]),
  ];
}

export const SLOTS = {
  pair: linkSlots(['candidate']),
  game: linkSlots(['candidate', 'rival']),
  boundary: wordSlots('word', JDEPP_FIELDS.word),
};

/** A classifier's features, and the slots that J.DepP fills for its questions. */
export interface Layout {
  readonly dictionary: Dictionary;
  readonly slots: readonly Slot[];
}

/** The strings of J.DepP's dictionary. The first `particles` of them are the particles. */
export interface Vocabulary {
  readonly ids: ReadonlyMap<string, number>;
  readonly particles: number;
}

/** It looks these up at the start, and needs at least one particle. */
const NEEDED = {
  particle: ['の'],
  string: ['読点', '句点', '助詞', '括弧始', '括弧終', '特殊', '接尾辞'],
};

/** Its trie cannot hold these, and its input never does. */
const UNSPELLABLE = /^$|[\0\p{Cs}]/u;

export function vocabularyOf(layouts: readonly Layout[]): Vocabulary {
  const ids = new Map<string, number>();
  function gather(kind: keyof typeof NEEDED): number {
    const add = (text: string): unknown => ids.has(text) || UNSPELLABLE.test(text) || ids.set(text, ids.size);
    for (const { dictionary, slots } of layouts) {
      const holds = new Map(slots);
      const wanted = dictionary.templateNames.map((name) => holds.get(name) === kind);
      dictionary.values.forEach(
        (value, id) => wanted[dictionary.templates[id]] && add(dictionary.valueTexts[value]),
      );
    }
    NEEDED[kind].forEach(add);
    return ids.size;
  }
  const particles = gather('particle');
  gather('string');
  return { ids, particles };
}

/** J.DepP's number for each feature; -1 for one that it can never meet. */
export function featureNumbers({ dictionary, slots }: Layout, { ids, particles }: Vocabulary): Int32Array {
  // A string slot keeps a place for unknown strings; particles are a set of 64-bit words.
  const widths = { string: ids.size + 1, particle: 64 * Math.ceil(particles / 64), flag: 1 };
  const placed = new Map<string, { start: number; holds: Slot[1] }>();
  let start = 1;
  for (const [template, holds] of slots) {
    placed.set(template, { start, holds });
    start += typeof holds === 'number' ? holds : widths[holds];
  }
  return dictionary.templates.map((template, id) => {
    const { start, holds } = placed.get(dictionary.templateNames[template])!;
    const text = dictionary.valueTexts[dictionary.values[id]];
    const value = holds === 'flag' ? 0 : typeof holds === 'number' ? Number(text) : ids.get(text);
    return value === undefined ? -1 : start + value;
  });
}
