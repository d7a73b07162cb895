/* What the benchmarks of single parsers share. */
import { Command } from 'commander';
import { collect, wholeNumber } from '../src/cli/options.js';
import type { SentenceParser } from '../src/model/sentence-parser.js';
import type { Sentence } from '../src/sentence/sentence.js';

export interface Flags {
  readonly dev: string[];
  readonly size?: number;
  readonly rounds: number;
  readonly json?: boolean;
}

export function benchCommand(script: string): Command {
  return new Command(`npx tsx bench/${script}`)
    .argument('<corpus...>', 'treebanks to train on')
    .requiredOption('--dev <corpus>', 'the treebank to parse; may be repeated', collect)
    .option('--size <n>', 'train on this many sentences', wholeNumber(1))
    .option('--rounds <n>', 'time each case this often, and take the quickest', wholeNumber(1), 5)
    .option('--json', 'print the figures as JSON');
}

/** The least seconds that each case took. Cases take turns, so that a busy spell falls on them all. */
export function leastSeconds(
  cases: readonly { parser: SentenceParser; sentences: readonly Sentence[] }[],
  rounds: number,
): number[] {
  const least = cases.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    cases.forEach(({ parser, sentences }, at) => {
      const started = performance.now();
      parser.parseSentences(sentences);
      least[at] = Math.min(least[at], (performance.now() - started) / 1000);
    });
  }
  return least;
}
