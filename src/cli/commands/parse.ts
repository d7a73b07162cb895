import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { gather } from '../../base/gather.js';
import { retokenizerFor } from '../../treebank/retokenize.js';
import { loadStarterModel } from '../../model/model.js';
import { SentenceParser, type ParserOptions } from '../../model/sentence-parser.js';
import { readSentences } from '../../formats/read.js';
import { OUTPUT_FORMATS, writerFor, type OutputFormat } from '../../formats/write.js';
import { addInputOptions, readOptionsOf, type InputFlags } from '../input-options.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addThreadsOption, number } from '../options.js';
import { note } from '../output.js';

interface Flags extends ParserOptions, ModelFlags, InputFlags {
  readonly model?: string;
  readonly output: OutputFormat;
  readonly comments?: boolean;
  readonly retokenize?: boolean;
  readonly kBest?: number;
  readonly rechunk?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('parse')
    .description('parse raw text, documents, morphemes or bunsetsu')
    .argument('[file...]', 'files, gzipped files or folders (default: stdin)')
    .option('-m, --model <model>', 'a model file, or a name in the store (default: the starter model)');
  addInputOptions(command)
    .addOption(new Option('--output <format>', 'the output format').choices(OUTPUT_FORMATS).default('tree'))
    .addOption(new Option('--json', 'the same as --output json').implies({ output: 'json' }))
    .option('--comments', 'keep ids in CaboCha and MeCab output, as comments that CaboCha itself cannot read')
    .option('--k-best <k>', 'print the k likeliest trees of each sentence', number)
    .option('--beam <k>', "partial trees to keep (default: the model's)", number)
    .option('--rechunk', "ignore the input's bunsetsu and chunk its morphemes afresh")
    .option('--retokenize', "tokenize the input's morphemes again, whatever their tag set")
    .option('--encoding <name>', 'the encoding of the input (default: detected)');
  addModelOptions(addThreadsOption(command)).action(parse);
}

async function write(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

async function parse(files: string[], flags: Flags): Promise<void> {
  const model = await (flags.model === undefined ? loadStarterModel() : openModel(flags.model, flags));
  const parser = new SentenceParser(model, flags);
  const writer = writerFor(flags.output, flags);
  const options = await readOptionsOf(flags, model);
  const retokenize = await retokenizerFor({ ...options, retokenize: flags.retokenize });
  if (files.length === 0 && process.stdin.isTTY) note('Type a sentence. Ctrl-D ends.');
  await write(writer.open);
  const batches = readSentences(files.length > 0 ? files : '-', options);
  for await (const batch of gather(batches, parser.batchSize)) {
    const input = flags.rechunk ? batch.map((sentence) => ({ ...sentence, bunsetsu: [] })) : batch;
    for (const trees of parser.parseInPieces(retokenize(input), flags.kBest))
      await write(writer.batch(trees));
  }
  await write(writer.close);
  parser.close();
}
