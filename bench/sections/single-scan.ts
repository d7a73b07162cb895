/*
 * Single-scan's time against sentence length, on one thread. The dev corpus is run together and cut
 * into sentences of each length, so every case parses the same morphemes.
 */
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { train } from '../../src/training/library.js';
import { markOf } from '../../src/sentence/word-classes.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { quickest, timed } from '../support/measure.js';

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

export async function singleScan(bench: Bench, { size }: SectionFlags): Promise<Table[]> {
  const { sentences: dev, tagSet } = await bench.corpus(bench.dev);
  // Without full stops, links are free to run the whole length.
  const words = dev.flatMap(({ morphemes }) => morphemes).filter((morpheme) => markOf(morpheme) !== 'period');
  const stream = Array.from({ length: MORPHEMES }, (_, at) => words[at % words.length]);

  const options = { algorithm: 'single-scan', size, linkTypes: false } as const;
  const model = await train(await bench.corpus(bench.train), options, { engine: 'simd' });
  const parser = new SentenceParser(model, { threads: 1 });
  const cases = LENGTHS.map((length) =>
    Array.from({ length: MORPHEMES / length }, (_, at) => ({
      tagSet,
      morphemes: stream.slice(at * length, (at + 1) * length),
      bunsetsu: [],
    })),
  );
  const runs = await quickest(bench.rounds, cases, (each) => timed(() => parser.parseSentences(each)));
  parser.close();
  const points = runs.map(({ seconds }, at) => [LENGTHS[at], (1e3 * seconds) / cases[at].length] as const);
  const rows = [
    ['morphemes', 'ms a sentence', 'µs a morpheme'],
    ...points.map(([length, time]) => [length, time.toFixed(2), ((1e3 * time) / length).toFixed(1)]),
  ];
  return [{ title: `Single-scan's time grows as length to the power ${exponent(points).toFixed(2)}`, rows }];
}
