/* Bilateral's parsing speed against preference's, on one thread and from gold bunsetsu. Published: 2.4 times. */
import { openCorpus } from '../src/cli/options.js';
import { fail, report } from '../src/cli/output.js';
import { evaluate } from '../src/evaluation/evaluate.js';
import { formatTable } from '../src/evaluation/table.js';
import { SentenceParser } from '../src/model/sentence-parser.js';
import { train } from '../src/training/library.js';
import { benchCommand, leastSeconds, type Flags } from './parse-time.js';

const ALGORITHMS = ['preference', 'bilateral'] as const;
/** Preference asks more for each bunsetsu as sentences grow, so the ratio depends on their length. */
const LONG = 10;

async function bench(sources: string[], flags: Flags): Promise<void> {
  const corpus = await openCorpus(sources, {});
  const dev = await openCorpus(flags.dev, {});
  const parsers: SentenceParser[] = [];
  for (const algorithm of ALGORITHMS) {
    const options = { algorithm, size: flags.size, chunker: false, linkTypes: false };
    parsers.push(new SentenceParser(await train(corpus, options, { engine: 'simd' }), { threads: 1 }));
  }
  const groups = {
    all: dev.sentences,
    [`${LONG} bunsetsu or more`]: dev.sentences.filter(({ bunsetsu }) => bunsetsu.length >= LONG),
  };
  const rows = [];
  for (const [group, sentences] of Object.entries(groups)) {
    if (sentences.length === 0) continue;
    const seconds = leastSeconds(
      parsers.map((parser) => ({ parser, sentences })),
      flags.rounds,
    );
    for (const [at, { model }] of parsers.entries()) {
      rows.push({
        group,
        sentences: sentences.length,
        algorithm: ALGORITHMS[at],
        accuracy: (await evaluate(model, { ...dev, sentences })).dependency.accuracy,
        sentencesPerSecond: sentences.length / seconds[at],
        ratio: seconds[0] / seconds[at],
      });
    }
  }
  report(rows, flags.json, (all) =>
    formatTable([
      ['sentences', 'count', 'algorithm', 'accuracy', 'sentences/s', "times preference's speed"],
      ...all.map((row) => [
        row.group,
        row.sentences,
        row.algorithm,
        row.accuracy.toFixed(2),
        Math.round(row.sentencesPerSecond),
        row.ratio.toFixed(2),
      ]),
    ]),
  );
}

await benchCommand('bilateral.ts').action(bench).parseAsync().catch(fail);
