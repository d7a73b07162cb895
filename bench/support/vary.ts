/* New sentences from a treebank's, for benchmarks that need more than it has. */
import { writeWhole } from '../../src/base/files.js';
import { pieces } from '../../src/export/vectors.js';
import { writerFor } from '../../src/formats/io/writing/output-formats.js';
import { Random } from '../../src/base/random.js';
import type { Morpheme, Sentence } from '../../src/sentence/sentence.js';
import { wordClass } from '../../src/sentence/word-classes.js';

/** `count` sentences that do not repeat: those given, round and round, with half their content words redrawn. */
export function* vary(sentences: readonly Sentence[], count: number): Generator<Sentence> {
  const kindOf = ({ pos, subpos, conjugationForm }: Morpheme): string =>
    `${pos} ${subpos} ${conjugationForm}`;
  const pools = new Map<string, Morpheme[]>();
  const poolOf = new Map<Morpheme, Morpheme[]>();
  for (const { morphemes, tagSet } of sentences) {
    for (const morpheme of morphemes) {
      if (wordClass(morpheme, tagSet) !== 'content') continue;
      const pool = pools.get(kindOf(morpheme)) ?? [];
      pool.push(morpheme);
      pools.set(kindOf(morpheme), pool);
      poolOf.set(morpheme, pool);
    }
  }
  const random = new Random(1);
  const order = random.shuffle([...sentences]);
  for (let index = 0; index < count; index++) {
    const sentence = order[index % order.length];
    const morphemes = sentence.morphemes.map((morpheme) => {
      const pool = poolOf.get(morpheme);
      return pool && random.next() < 0.5 ? pool[random.below(pool.length)] : morpheme;
    });
    yield { ...sentence, morphemes };
  }
}

/** In CaboCha's format, without holding them all. */
export function writeLattices(sentences: Iterable<Sentence>, path: string): Promise<void> {
  const writer = writerFor('cabocha');
  function* lattices(): Generator<string> {
    for (const sentence of sentences) yield writer.sentence(sentence);
  }
  return writeWhole(path, pieces(lattices()));
}
