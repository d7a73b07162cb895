/* New sentences from a treebank's, for benchmarks that need more than it has. */
import { writeWhole } from '../../src/base/files.js';
import { writerFor } from '../../src/formats/write.js';
import { Random } from '../../src/base/random.js';
import { NO_HEAD, type Morpheme, type Sentence } from '../../src/sentence/sentence.js';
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

/** The start of one sentence with the end of the next, so that a teacher meets structures that it has not learnt. */
export function* splice(sentences: readonly Sentence[]): Generator<Sentence> {
  const random = new Random(1);
  for (let index = 0; index + 1 < sentences.length; index += 2) {
    const [left, right] = [sentences[index], sentences[index + 1]];
    const opening = left.bunsetsu.slice(0, random.below(left.bunsetsu.length));
    const ending = right.bunsetsu.slice(random.below(Math.ceil(right.bunsetsu.length / 2)));
    const joint = opening.at(-1)?.end ?? 0;
    const shift = joint - ending[0].start;
    const spans = [
      ...opening,
      ...ending.map((each) => ({ ...each, start: each.start + shift, end: each.end + shift })),
    ];
    yield {
      ...right,
      morphemes: [...left.morphemes.slice(0, joint), ...right.morphemes.slice(ending[0].start)],
      bunsetsu: spans.map((each) => ({ ...each, head: NO_HEAD })),
    };
  }
}

/** In CaboCha's format, without holding them all. */
export function writeLattices(sentences: Iterable<Sentence>, path: string): Promise<void> {
  function* pieces(): Generator<string> {
    const writer = writerFor('cabocha');
    let text = '';
    for (const sentence of sentences) {
      if ((text += writer.sentence(sentence)).length < 100_000) continue;
      yield text;
      text = '';
    }
    yield text;
  }
  return writeWhole(path, pieces());
}
