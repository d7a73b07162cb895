/* Bilateral's parsing speed against preference's, on one thread and from gold bunsetsu. Published: 2.4 times. */
import { evaluate } from '../../src/evaluation/evaluate.js';
import type { Cell } from '../../src/evaluation/table.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { train } from '../../src/training/library.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { quickest, timed } from '../support/measure.js';

const ALGORITHMS = ['preference', 'bilateral'] as const;
/** Preference asks more for each bunsetsu as sentences grow, so the ratio depends on their length. */
const LEAST_LENGTHS = [1, 10];

export async function bilateral(bench: Bench, { size }: SectionFlags): Promise<Table[]> {
  const [corpus, dev] = [await bench.corpus(bench.train), await bench.corpus(bench.dev)];
  const parsers: SentenceParser[] = [];
  for (const algorithm of ALGORITHMS) {
    const options = { algorithm, size, chunker: false, linkTypes: false };
    parsers.push(new SentenceParser(await train(corpus, options, { engine: 'simd' }), { threads: 1 }));
  }
  const rows: Cell[][] = [['algorithm', 'least bunsetsu', 'sentences', 'accuracy', 'sentences/s', 'ratio']];
  for (const least of LEAST_LENGTHS) {
    const sentences = dev.sentences.filter(({ bunsetsu }) => bunsetsu.length >= least);
    if (sentences.length === 0) continue;
    const runs = await quickest(bench.rounds, parsers, (each) => timed(() => each.parseSentences(sentences)));
    for (const [at, { seconds }] of runs.entries()) {
      const { accuracy } = (await evaluate(parsers[at].model, { ...dev, sentences })).dependency;
      const speed = [Math.round(sentences.length / seconds), (runs[0].seconds / seconds).toFixed(2)];
      rows.push([ALGORITHMS[at], least, sentences.length, accuracy.toFixed(2), ...speed]);
    }
  }
  return [{ title: "Bilateral's speed against preference's", rows }];
}
