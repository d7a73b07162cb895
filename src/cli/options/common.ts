/* Options that several commands share. */
import { InvalidArgumentError, type Command } from 'commander';
import { describePlace } from '../../base/errors.js';
import { readCorpus, type CorpusOptions } from '../../treebank/read-corpus.js';
import type { Corpus } from '../../treebank/corpus.js';
import { count, note } from '../output.js';

const MOST_THREADS = 256;
const SKIPS_SHOWN = 3;

export function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Infinity ? ` to ${most}` : ' up'}.`,
    );
  };
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function addThreadsOption(command: Command): Command {
  return command.option(
    '--threads <n>',
    'threads to use (default: one for each core)',
    wholeNumber(1, MOST_THREADS),
  );
}

export function addCorpusOptions(command: Command): Command {
  return command
    .argument('<corpus...>', 'treebanks: files, gzipped files, folders, or - for stdin')
    .option('--ids <file>', 'use only the documents listed in this file')
    .option('--encoding <name>', 'the encoding of the files (default: detected)')
    .option('--strict', 'refuse a malformed sentence instead of skipping it');
}

/** Reads treebanks, and tells the user what was skipped. */
export async function openCorpus(
  sources: readonly string[],
  { ids, encoding, strict, userDictionary }: CorpusOptions,
): Promise<Corpus> {
  const corpus = await readCorpus(sources, { ids, encoding, strict, userDictionary });
  const { skipped, warnings = [] } = corpus;
  for (const warning of warnings) note(`Warning: ${warning}`);
  if (skipped.length === 0) return corpus;
  note(`Skipped ${count(skipped.length, 'malformed sentence')}:`);
  for (const sentence of skipped.slice(0, SKIPS_SHOWN))
    note(`  ${describePlace(sentence)}: ${sentence.reason}`);
  if (skipped.length > SKIPS_SHOWN) note('  "kakari corpus check" lists them all.');
  return corpus;
}
