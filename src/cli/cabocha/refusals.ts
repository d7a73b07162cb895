/* What CaboCha has and Kakari lacks. Each is refused by name, so that no pipeline silently gets less. */
import { open, stat } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';

const NO_ENTITIES = ['Kakari does not tag named entities', 'Leave the option out'] as const;
const PIPE_MECAB = 'Run mecab with it, and pipe that into -I1';
const ICONV = 'Leave the option out: the encoding of input is detected, and iconv can convert the output';

/** With the values, if any, that ask for nothing. */
const LACKING: [flags: string, cause: string, remedy: string, harmless?: RegExp][] = [
  ['-n, --ne <mode>', ...NO_ENTITIES, /^0$/],
  ['-N, --ne-model <file>', ...NO_ENTITIES],
  ['-M, --chunker-model <file>', 'a Kakari model holds its own chunker', 'Give only -m'],
  ['-t, --charset <encoding>', 'output is always UTF-8', ICONV, /^utf[-_]?8$/i],
  ['-T, --charset-file <file>', 'output is always UTF-8', ICONV],
  ['-r, --rcfile <file>', 'no cabocharc is read', 'Give its settings as options'],
  ['-b, --mecabrc <file>', 'no mecabrc is read, since the tokenizer is built in', PIPE_MECAB],
  ['-d, --mecab-dicdir <folder>', "the tokenizer's dictionary is always IPADIC", PIPE_MECAB],
];

export function addRefusals(command: Command): Command {
  for (const [flags, cause, remedy, harmless] of LACKING) {
    const option = new Option(flags).hideHelp().argParser((value) => {
      if (harmless?.test(value)) return value;
      throw new KakariError(`${option.short} (${option.long}) is not supported: ${cause}`, remedy);
    });
    command.addOption(option);
  }
  return command;
}

/** A compiled dictionary opens with its own length, masked by this. */
const MECAB_MAGIC = 0xef718f77;

export async function refuseCompiledDictionary(file: string): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile()) return;
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
  if ((buffer.readUInt32LE() ^ MECAB_MAGIC) >>> 0 !== found.size) return;
  throw new KakariError(
    "-u cannot read MeCab's compiled dictionaries",
    'Give the CSV that it was made from',
    { file },
  );
}
