/* The arguments and options that `kakari parse` and `kakari submit label` share. */
import { Option, type Command } from 'commander';
import {
  OUTPUT_FORMATS,
  type OutputFormat,
  type WriterOptions,
} from '../../formats/io/writing/output-formats.js';
import type { StreamOptions } from '../../model/parse-stream.js';
import type { ParserOptions } from '../../model/sentence-parser.js';
import { addInputOptions, type InputFlags } from './input.js';
import { addModelOptions, type ModelFlags } from '../open-model.js';
import { addThreadsOption, number } from './common.js';

export interface ParseFlags extends ParserOptions, StreamOptions, WriterOptions, ModelFlags, InputFlags {
  readonly model?: string;
  readonly output: OutputFormat;
}

/** A tab or a zero-width space is hard to type, so `\t`, `\n` and `\u200b` stand for their characters. */
const unescaped = (text: string): string =>
  text.replace(/\\([tn]|u[\da-fA-F]{4})/g, (escape) => JSON.parse(`"${escape}"`));

export function addParseOptions(command: Command): Command {
  command.option(
    '-m, --model <model>',
    'a model file, a name in the store, or large (default: the starter model)',
  );
  addInputOptions(command)
    .addOption(new Option('--output <format>', 'the output format').choices(OUTPUT_FORMATS).default('tree'))
    .addOption(
      new Option(
        '--probabilities',
        "add each link's runner-up, so that train --labels can learn the model's doubts",
      ).implies({
        output: 'cabocha',
      }),
    )
    .addOption(
      new Option('--syntax', 'print JSON with relations, phrases, predicates and clauses').implies({
        output: 'json',
      }),
    )
    .addOption(
      new Option('--separator <text>', 'what --output bunsetsu puts between bunsetsu (default: "|")')
        .argParser(unescaped)
        .implies({ output: 'bunsetsu' }),
    )
    .option('--comments', 'keep ids in CaboCha and MeCab output, as comments that CaboCha itself cannot read')
    .option('--k-best <k>', 'print the k likeliest trees of each sentence', number)
    .option('--beam <k>', "partial trees to keep (default: the model's)", number)
    .option('--rechunk', "ignore the input's bunsetsu and chunk its morphemes afresh")
    .option('--retokenize', "tokenize the input's morphemes again, whatever their tag set")
    .option('--encoding <name>', 'the encoding of the input (default: detected)');
  return addModelOptions(addThreadsOption(command));
}
