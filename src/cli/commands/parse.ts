import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { gather } from '../../base/gather.js';
import { loadStarterModel } from '../../model/model.js';
import { SentenceParser, type ParserOptions } from '../../model/sentence-parser.js';
import { INPUT_FORMATS, readSentences, type ReadOptions } from '../../formats/read.js';
import { OUTPUT_FORMATS, writerFor, type OutputFormat } from '../../formats/write.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addThreadsOption, number } from '../options.js';
import { note } from '../output.js';

interface Flags extends ParserOptions, ModelFlags {
  readonly model?: string;
  readonly input: ReadOptions['format'];
  readonly output: OutputFormat;
  readonly encoding?: string;
  readonly kBest?: number;
  readonly rechunk?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('parse')
    .description('parse raw text, morphemes or bunsetsu')
    .argument('[file...]', 'files, gzipped files or folders (default: stdin)')
    .option('-m, --model <model>', 'a model file, or a name in the store (default: the starter model)')
    .addOption(
      new Option('--input <format>', 'the input format').choices(['auto', ...INPUT_FORMATS]).default('auto'),
    )
    .addOption(new Option('--output <format>', 'the output format').choices(OUTPUT_FORMATS).default('tree'))
    .addOption(new Option('--json', 'the same as --output json').implies({ output: 'json' }))
    .option('--k-best <k>', 'print the k likeliest trees of each sentence', number)
    .option('--beam <k>', "partial trees to keep (default: the model's)", number)
    .option('--rechunk', "ignore the input's bunsetsu and chunk its morphemes afresh")
    .option('--encoding <name>', 'the encoding of the input (default: detected)');
  addModelOptions(addThreadsOption(command)).action(parse);
}

async function write(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

async function parse(files: string[], flags: Flags): Promise<void> {
  const { input: format, encoding, kBest } = flags;
  const model = await (flags.model === undefined ? loadStarterModel() : openModel(flags.model, flags));
  const parser = new SentenceParser(model, flags);
  const writer = writerFor(flags.output);
  if (files.length === 0 && process.stdin.isTTY) note('Type a sentence. Ctrl-D ends.');
  await write(writer.open);
  const batches = readSentences(files.length > 0 ? files : '-', {
    format,
    encoding,
    onNote: (message) => note(`Note: ${message}.`),
  });
  for await (const batch of gather(batches, parser.batchSize)) {
    const input = flags.rechunk ? batch.map((sentence) => ({ ...sentence, bunsetsu: [] })) : batch;
    for (const trees of parser.parseInPieces(input, kBest)) await write(writer.batch(trees));
  }
  await write(writer.close);
  parser.close();
}
