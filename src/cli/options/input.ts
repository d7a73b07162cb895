/** The options that say how input is read, for the commands that take raw text. */
import { Option, type Command } from 'commander';
import { readUserDictionary } from '../../formats/io/input/user-dictionary.js';
import { INPUT_FORMATS, tokenizerFor, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import { SPLIT_MODES } from '../../text/segment.js';
import { note } from '../output.js';

export interface InputFlags extends Pick<ReadOptions, 'encoding' | 'split' | 'field'> {
  readonly input?: ReadOptions['format'];
  readonly userDictionary?: string;
}

export function addUserDictionaryOption(command: Command): Command {
  return command.option(
    '--user-dictionary <file>',
    "more words for the tokenizer, in MeCab's CSV or as surface,part of speech,reading",
  );
}

export function addInputOptions(command: Command): Command {
  command
    .addOption(
      new Option('--input <format>', 'the input format').choices(['auto', ...INPUT_FORMATS]).default('auto'),
    )
    .addOption(
      new Option(
        '--split <mode>',
        'in raw text: find the sentences on each line (auto, the default), take each line for one, or first join wrapped lines',
      ).choices(SPLIT_MODES),
    )
    .option('--field <name>', 'the field of JSON Lines, CSV or TSV that holds the text (default: text)');
  return addUserDictionaryOption(command);
}

/** A user dictionary is checked here, before any input is read. */
export async function readOptionsOf(flags: InputFlags, model?: ReadOptions['model']): Promise<ReadOptions> {
  const { input: format, encoding, split, field } = flags;
  const userDictionary = await readUserDictionary(flags.userDictionary);
  if (userDictionary) await tokenizerFor({ model, userDictionary });
  return {
    format,
    encoding,
    split,
    field,
    model,
    userDictionary,
    onNote: (message) => note(`Note: ${message}.`),
  };
}
