/** `kakari choose`: picks the sentences that are most worth a teacher's time. */
import type { Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { checkWritable, writeWhole } from '../../base/files.js';
import { readSentences } from '../../formats/io/reading/read-sentences.js';
import { writerFor } from '../../formats/io/writing/output-formats.js';
import { withEncoder } from '../../model/encoder-linker.js';
import { loadStarterModel } from '../../model/model.js';
import { parseStream } from '../../model/parse-stream.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { LIMITS } from '../../sentence/limits.js';
import { mostDoubtful } from '../../training/choose.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addThreadsOption, wholeNumber } from '../options/common.js';
import { addInputOptions, readOptionsOf, type InputFlags } from '../options/input.js';
import { count, note } from '../output.js';

interface Flags extends InputFlags, ModelFlags {
  readonly size: number;
  readonly out: string;
  readonly model?: string;
  readonly threads?: number;
}

export function register(program: Command): void {
  const command = program
    .command('choose')
    .description('pick the sentences that a quick model is least sure of, for a teacher to label')
    .argument('<file...>', 'any input that parse takes; - is stdin')
    .requiredOption('--size <n>', 'how many to pick', wholeNumber(1))
    .requiredOption(
      '-o, --out <file>',
      "where to write them: raw text as text, and morphemes in CaboCha's format",
    )
    .option(
      '-m, --model <model>',
      'the quick model: a file, or a name in the store (default: the starter model)',
    )
    .option('--encoding <name>', 'the encoding of the input (default: detected)');
  addModelOptions(addThreadsOption(addInputOptions(command))).action(choose);
}

async function choose(sources: string[], flags: Flags): Promise<void> {
  const { size, out, threads } = flags;
  if (size > LIMITS.corpusSentences) {
    const most = count(LIMITS.corpusSentences, 'sentence');
    throw new KakariError(`a student learns from ${most} at most`, 'Give a smaller --size');
  }
  await checkWritable(out, [...sources, ...[flags.model ?? [], flags.userDictionary ?? []].flat()]);
  const model = await (flags.model === undefined ? loadStarterModel() : openModel(flags.model, flags));
  const parser = new SentenceParser(model, await withEncoder(model, { threads }));
  const reading = await readOptionsOf(flags, model);
  const trees = parseStream(parser, readSentences(sources, reading), reading, {});
  const { chosen, read } = await mostDoubtful(trees, size).finally(() => parser.close());
  if (chosen.length === 0) {
    throw new KakariError(
      `the model has no doubt about any of the ${count(read, 'sentence')}`,
      'Give sentences of three bunsetsu or more, and a model that gives confidences',
    );
  }
  // Only raw text has offsets.
  const format = chosen.every(({ offset }) => offset !== undefined) ? 'text' : 'cabocha';
  await writeWhole(out, writerFor(format).batch(chosen));
  note(`Wrote ${chosen.length.toLocaleString('en-US')} of ${count(read, 'sentence')} to ${out}.`);
}
