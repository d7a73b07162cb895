/* Chooses the sentences that a slow teacher should label: those on which a quick model is least sure (Hwa 2004). */
import { textOf, type Sentence } from '../sentence/sentence.js';

/** As if a sentence had so many more bunsetsu, all certain: a teacher takes some time over even the shortest. */
const OVERHEAD = 3;

interface Entry {
  readonly doubt: number;
  readonly place: number;
  readonly sentence: Sentence;
}

/** The links that the parser expects to have wrong, for each bunsetsu that the teacher would read. */
export function doubtOf({ bunsetsu }: Sentence): number {
  return bunsetsu.reduce((sum, { confidence = 1 }) => sum + 1 - confidence, 0) / (bunsetsu.length + OVERHEAD);
}

/** The `size` most doubtful of the parsed sentences, in their order and with no repeats. It holds twice that many at most. */
export async function mostDoubtful(
  trees: AsyncIterable<readonly Sentence[]>,
  size: number,
): Promise<{ chosen: Sentence[]; read: number }> {
  let held = new Map<string, Entry>();
  let [read, least] = [0, 0];
  function keepMost(): void {
    const ranked = [...held].sort(([, a], [, b]) => b.doubt - a.doubt);
    held = new Map(ranked.slice(0, size));
    least = ranked[size - 1]?.[1].doubt ?? 0;
  }
  for await (const batch of trees) {
    for (const sentence of batch) {
      const [doubt, place] = [doubtOf(sentence), read++];
      if (doubt <= least) continue;
      const text = textOf(sentence);
      if (!held.has(text)) held.set(text, { doubt, place, sentence });
      if (held.size >= 2 * size) keepMost();
    }
  }
  keepMost();
  const entries = [...held.values()].sort((a, b) => a.place - b.place);
  return { chosen: entries.map(({ sentence }) => sentence), read };
}
