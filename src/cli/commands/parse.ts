/** `kakari parse`: streams any input through a model. */
import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { withEncoder } from '../../model/encoder-linker.js';
import { loadStarterModel } from '../../model/model.js';
import { parseStream } from '../../model/parse-stream.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { readSentences } from '../../formats/read.js';
import { writerFor } from '../../formats/write.js';
import { readOptionsOf } from '../input-options.js';
import { openModel } from '../open-model.js';
import { note } from '../output.js';
import { addParseOptions, type ParseFlags } from '../parse-options.js';

export function register(program: Command): void {
  const command = program
    .command('parse')
    .description('parse raw text, documents, morphemes or bunsetsu')
    .argument('[file...]', 'files, gzipped files or folders (default: stdin)');
  addParseOptions(command)
    .addOption(new Option('--json', 'the same as --output json').implies({ output: 'json' }))
    .action(parse);
}

async function write(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

async function parse(files: string[], flags: ParseFlags): Promise<void> {
  const model = await (flags.model === undefined ? loadStarterModel() : openModel(flags.model, flags));
  const parser = new SentenceParser(model, await withEncoder(model, flags));
  const writer = writerFor(flags.output, flags);
  const reading = await readOptionsOf(flags, model);
  if (files.length === 0 && process.stdin.isTTY) note('Type a sentence. Ctrl-D ends.');
  await write(writer.open);
  const batches = readSentences(files.length > 0 ? files : '-', reading);
  for await (const trees of parseStream(parser, batches, reading, flags)) await write(writer.batch(trees));
  await write(writer.close);
  parser.close();
}
