/* A teacher's labels for the sections on students, and files that hold a part of them. */
import { existsSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { readBytes } from '../../src/formats/io/input/files.js';
import { readSentences } from '../../src/formats/io/reading/read-sentences.js';
import type { Sentence } from '../../src/sentence/sentence.js';
import type { Bench, SectionFlags } from './bench.js';
import { writeLattices } from './vary.js';

/** No student learns from these, so that its agreement with the teacher can be measured. */
const HELD_BACK = 5000;

export interface LabelPool {
  readonly sentences: readonly Sentence[];
  /** How many of them, from the first, come from `--taught`. */
  readonly taught: number;
  readonly heldBack: string;
}

async function readLabels(path: string): Promise<Sentence[]> {
  const sentences: Sentence[] = [];
  for await (const batch of readSentences(path, { probabilities: true })) sentences.push(...batch);
  const heads = path.replace(/\.cabocha(\.gz)?$/, '.heads$1');
  if (heads === path || !existsSync(heads)) return sentences;
  // A line for each sentence, and on it `head:probability,head:probability` for each bunsetsu.
  const lines = (await text(readBytes(heads))).split('\n');
  return sentences.map((sentence, index) => {
    const choices = lines[index].split(' ').map((each) => each.split(',').map((choice) => parseInt(choice)));
    const bunsetsu = sentence.bunsetsu.map((each, at) => ({
      ...each,
      runnerUp: choices[at]?.find((head) => head > at && head !== each.head),
    }));
    return { ...sentence, bunsetsu };
  });
}

export function labelPool(bench: Bench, { taught, moreLabels = [] }: SectionFlags): Promise<LabelPool> {
  return bench.once('label pool', async (heldBack) => {
    const sentences = await readLabels(taught!);
    await writeLattices(sentences.splice(-Math.min(HELD_BACK, Math.ceil(sentences.length / 10))), heldBack);
    const more = await Promise.all(moreLabels.map(readLabels));
    return { sentences: [sentences, ...more].flat(), taught: sentences.length, heldBack };
  });
}

/** A file of the pool's first `count` sentences. */
export function firstLabels(bench: Bench, { sentences }: LabelPool, count: number): Promise<string> {
  return bench.once(`labels ${count}`, async (path) => {
    await writeLattices(sentences.slice(0, count), path);
    return path;
  });
}
