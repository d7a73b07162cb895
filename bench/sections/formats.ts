/*
 * Whole runs of the built `kakari corpus convert`, from input bytes to output bytes, against a Node
 * program that only splits the same file into lines and joins them again. Small corpora are repeated.
 */
import { writerFor } from '../../src/formats/io/writing/output-formats.js';
import type { Bench, Table } from '../support/bench.js';
import { kakari, measure, quickest } from '../support/measure.js';
import type { Command } from '../support/peers.js';

const SENTENCES = 50_000;
const SPLIT_AND_JOIN = `process.stdout.write(fs.readFileSync(process.argv[1], 'utf8').split('\\n').join('\\n'))`;
const CASES = [
  ['cabocha', 'cabocha'],
  ['knp', 'knp'],
  ['cabocha', 'json'],
  ['conllu', 'conllu'],
  ['text', 'mecab'],
] as const;

export async function formats(bench: Bench): Promise<Table[]> {
  const { sentences: given } = await bench.corpus(bench.train);
  const sentences = Array.from({ length: SENTENCES }, (_, at) => given[at % given.length]);
  const rows = [['', 'seconds', 'times split and join']];
  for (const [from, to] of CASES) {
    const file = bench.save('to-convert', writerFor(from).batch(sentences));
    const commands: Command[] = [
      kakari('corpus', 'convert', '--to', to, file),
      [process.execPath, '-e', SPLIT_AND_JOIN, file],
    ];
    const [ours, bare] = await quickest(bench.rounds, commands, measure);
    rows.push([`${from} to ${to}`, ours.seconds.toFixed(2), (ours.seconds / bare.seconds).toFixed(2)]);
  }
  const [stats] = await quickest(bench.rounds, [kakari('corpus', 'stats', ...bench.train)], measure);
  rows.push(['corpus stats, not repeated', stats.seconds.toFixed(2), '']);
  return [{ title: 'Converting 50,000 sentences', rows }];
}
