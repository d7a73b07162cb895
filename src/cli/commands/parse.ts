/** `kakari parse`: streams any input through a model. */
import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { coreCount } from '../../base/platform.js';
import { withEncoder } from '../../model/encoder-linker.js';
import { loadStarterModel } from '../../model/model.js';
import { parseStream } from '../../model/parse-stream.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { readSentences } from '../../formats/io/reading/read-sentences.js';
import { writerFor } from '../../formats/io/writing/output-formats.js';
import { isDivisible } from '../../runs/label/output.js';
import { readOptionsOf } from '../options/input.js';
import { openModel } from '../open-model.js';
import { note } from '../output.js';
import { addParseOptions, type ParseFlags } from '../options/parse.js';
import { mayBeLarge } from '../parse/large-input.js';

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
  const parser = new SentenceParser(
    model,
    await withEncoder(model, { ...flags, runnersUp: flags.probabilities }),
  );
  const writer = writerFor(flags.output, flags);
  const reading = await readOptionsOf(flags, model);
  if (files.length === 0 && process.stdin.isTTY) note('Type a sentence. Ctrl-D ends.');
  const sources = files.length > 0 ? files : ['-'];
  const { threads = coreCount() } = flags;
  if (threads > 1 && parser.usesOneThread && isDivisible(flags.output) && mayBeLarge(sources)) {
    const { parseInThreads } = await import('../parse/threads.js');
    for await (const bytes of parseInThreads(sources, parser, reading, flags, threads)) await write(bytes);
  } else {
    await write(writer.open);
    for await (const trees of parseStream(parser, readSentences(sources, reading), reading, flags))
      await write(writer.batch(trees));
    await write(writer.close);
  }
  parser.close();
}
