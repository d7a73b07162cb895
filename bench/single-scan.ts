/*
 * Single-scan's time against sentence length, on one thread. The dev corpus is run together and cut
 * into sentences of each length, so every case parses the same morphemes.
 */
import { openCorpus } from '../src/cli/options.js';
import { fail, report } from '../src/cli/output.js';
import { formatTable } from '../src/evaluation/table.js';
import { SentenceParser } from '../src/model/sentence-parser.js';
import { train } from '../src/training/library.js';
import { markOf } from '../src/sentence/word-classes.js';
import { benchCommand, leastSeconds, type Flags } from './parse-time.js';

const LENGTHS = [10, 20, 40, 80, 160, 320, 640];
/** Enough that even the longest sentences fill the engine's tiles. A small dev corpus is repeated. */
const MORPHEMES = 128 * 640;

/** The least-squares slope of log y on log x. */
function exponent(points: readonly (readonly [x: number, y: number])[]): number {
  const mean = (term: (x: number, y: number) => number): number =>
    points.reduce((sum, [x, y]) => sum + term(Math.log(x), Math.log(y)), 0) / points.length;
  const [meanX, meanY] = [mean((x) => x), mean((_, y) => y)];
  return mean((x, y) => (x - meanX) * (y - meanY)) / mean((x) => (x - meanX) ** 2);
}

async function bench(sources: string[], flags: Flags): Promise<void> {
  const { sentences: dev, tagSet } = await openCorpus(flags.dev, {});
  // Without full stops, links are free to run the whole length.
  const words = dev.flatMap(({ morphemes }) => morphemes).filter((morpheme) => markOf(morpheme) !== 'period');
  const stream = Array.from({ length: MORPHEMES }, (_, at) => words[at % words.length]);

  const options = { algorithm: 'single-scan', size: flags.size, linkTypes: false } as const;
  const model = await train(await openCorpus(sources, {}), options, { engine: 'simd' });
  const parser = new SentenceParser(model, { threads: 1 });
  const cases = LENGTHS.map((length) => ({
    parser,
    sentences: Array.from({ length: MORPHEMES / length }, (_, at) => ({
      tagSet,
      morphemes: stream.slice(at * length, (at + 1) * length),
      bunsetsu: [],
    })),
  }));
  const rows = leastSeconds(cases, flags.rounds).map((seconds, at) => ({
    morphemes: LENGTHS[at],
    millisecondsPerSentence: (1e3 * seconds) / cases[at].sentences.length,
    microsecondsPerMorpheme: (1e6 * seconds) / MORPHEMES,
  }));
  parser.close();
  const result = {
    rows,
    exponent: exponent(rows.map((row) => [row.morphemes, row.millisecondsPerSentence])),
  };
  report(result, flags.json, () => {
    const table = formatTable([
      ['morphemes', 'ms a sentence', 'µs a morpheme'],
      ...rows.map((row) => [
        row.morphemes,
        row.millisecondsPerSentence.toFixed(2),
        row.microsecondsPerMorpheme.toFixed(1),
      ]),
    ]);
    return `${table}\nTime grows as length to the power ${result.exponent.toFixed(2)}; 1 is linear.\n`;
  });
}

await benchCommand('single-scan.ts').action(bench).parseAsync().catch(fail);
