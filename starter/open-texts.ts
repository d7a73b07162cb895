/* Downloads the three open texts, and cuts each into sentences. models/README.md credits them. */
import { KakariError } from '../src/base/errors.js';
import { writeWhole } from '../src/base/files.js';
import type { DownloadOptions } from '../src/download/progress.js';
import { readArchive } from '../src/treebank/fetch/archive.js';
import { archiveUrl, describeTerms, type Publication } from '../src/treebank/fetch/catalogue.js';

interface OpenText extends Publication {
  /** The repository's files that hold the text. */
  readonly data: RegExp;
  passages(file: string): string[];
}

const utterances = (file: string): string[] =>
  JSON.parse(file).utterances.map(({ text }: { text: string }) => text);

function pairs(file: string): string[] {
  const records = file
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return records.flatMap(({ sentence1, sentence2 }) => [sentence1, sentence2]);
}

const SHARE_ALIKE =
  'CC BY-SA 4.0 (https://creativecommons.org/licenses/by-sa/4.0/): give credit, and share alike.';

export const OPEN_TEXTS = {
  chat: {
    title: 'RealPersonaChat',
    home: 'https://github.com/nu-dialogue/real-persona-chat',
    revision: '28d0b6b3865b29cabc26c230a2db37cdf315e937',
    terms: SHARE_ALIKE,
    data: /^real_persona_chat\/dialogues\/\d+\.json$/,
    passages: utterances,
  },
  booking: {
    title: 'Accommodation Search Dialog Corpus, by Megagon Labs',
    home: 'https://github.com/megagonlabs/asdc',
    revision: 'f37d6575c73602adcb8ae3687520726793baa672',
    terms: 'CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/): give credit.',
    data: /^data\/main\/dialog\/json\/\d+\.json$/,
    passages: utterances,
  },
  captions: {
    title: 'JSTS, in JGLUE',
    home: 'https://github.com/yahoojapan/JGLUE',
    revision: '6f071c09316baae89c3d083a90985b4b1cb9968c',
    terms: SHARE_ALIKE,
    data: /^datasets\/jsts-v1\.3\/[\w.-]+\.json$/,
    passages: pairs,
  },
} satisfies Record<string, OpenText>;

export type OpenTextName = keyof typeof OPEN_TEXTS;

const SENTENCE_END = /\n|(?<=[。！？!?])(?![。！？!?」』）)])/;
const [SHORTEST, LONGEST] = [6, 150];
/** What stands for a speaker's name, or for words that were taken out. */
const MASK = /[<>＜＞]|＊＊/;

function isUsable(sentence: string): boolean {
  const { length } = [...sentence];
  const closesItsQuotes = sentence.split('「').length === sentence.split('」').length;
  return length >= SHORTEST && length <= LONGEST && closesItsQuotes && !MASK.test(sentence);
}

/** Writes a sentence on each line, without repeats, and its terms beside it. `from` is a copy of the archive. */
export async function fetchOpenText(
  name: OpenTextName,
  path: string,
  from?: string,
  options?: DownloadOptions,
): Promise<void> {
  const text: OpenText = OPEN_TEXTS[name];
  const archive = from ?? archiveUrl(text);
  const refusal = (cause: string): KakariError =>
    new KakariError(cause, `Use the archive at ${archiveUrl(text)}`, { file: archive });
  const files = await readArchive(archive, (each) => text.data.test(each), options);
  const sentences = new Set<string>();
  for (const file of [...files.keys()].sort()) {
    try {
      for (const passage of text.passages(files.get(file)!.toString()))
        for (const sentence of passage.split(SENTENCE_END)) sentences.add(sentence.trim());
    } catch {
      throw refusal(`${file} is not laid out as in revision ${text.revision}`);
    }
  }
  const usable = [...sentences].filter(isUsable);
  if (usable.length === 0) throw refusal(`the archive lacks the text of ${text.title}`);
  await writeWhole(path.replace(/\.txt$/, '-TERMS.md'), describeTerms(text));
  await writeWhole(path, `${usable.join('\n')}\n`);
}
