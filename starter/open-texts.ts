/* Downloads the open texts, and cuts each into sentences. models/README.md credits them. */
import { isUtf8 } from 'node:buffer';
import { decodeXML } from 'entities';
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

const linesOf = (file: string): string[] => file.trim().split('\n');

function pairs(file: string): string[] {
  return linesOf(file)
    .map((line) => JSON.parse(line))
    .flatMap(({ sentence1, sentence2 }) => [sentence1, sentence2]);
}

/** In SQuAD's format. JSQuAD puts the article's title before each. */
function contexts(file: string): string[] {
  const articles: { paragraphs: { context: string }[] }[] = JSON.parse(file).data;
  return articles.flatMap(({ paragraphs }) =>
    paragraphs.map(({ context }) => context.replace(/^.*? \[SEP\] /, '')),
  );
}

/** A work of Aozora Bunko without its header, colophon, ruby and typists' notes. None if it is in the old spelling. */
function story(file: string): string[] {
  const body = file
    .split(/^-{20,}\s*$/m)
    .at(-1)!
    .split(/^底本：/m)[0];
  const plain = body.replace(/［＃[^］]*］|《[^》]*》|｜/g, '');
  return (plain.match(/[ゐゑ]/g) ?? []).length * 2000 > plain.length ? [] : [plain];
}

const SHARE_ALIKE =
  'CC BY-SA 4.0 (https://creativecommons.org/licenses/by-sa/4.0/): give credit, and share alike.';

const WIKIPEDIA_TERMS =
  'CC BY-SA 3.0 (https://creativecommons.org/licenses/by-sa/3.0/): give credit, and share alike.';
/** The folders of sixteen authors who died before 1968. */
const AUTHORS =
  '000035|000042|000081|000121|000148|000160|000311|000906|001095|001154|001403|001475|001569|001779|001801|001869';

const JGLUE = {
  home: 'https://github.com/yahoojapan/JGLUE',
  revision: '6f071c09316baae89c3d083a90985b4b1cb9968c',
  terms: SHARE_ALIKE,
};

/** It adds to `wikipedia`. */
const JSQUAD: OpenText = {
  ...JGLUE,
  title: 'JSQuAD, in JGLUE',
  data: /^datasets\/jsquad-v1\.3\/(valid|test)-v1\.3\.json$/,
  passages: contexts,
};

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
    ...JGLUE,
    title: 'JSTS, in JGLUE',
    data: /^datasets\/jsts-v1\.3\/[\w.-]+\.json$/,
    passages: pairs,
  },
  wikipedia: {
    title: 'JaQuAD, by Skelter Labs, with text by the contributors to Japanese Wikipedia',
    home: 'https://github.com/SkelterLabsInc/JaQuAD',
    revision: '23f5d72cc273c49b35e2d9efe0f51757aa1770bd',
    terms: WIKIPEDIA_TERMS,
    data: /^data\/(train|dev)\/\w+\.json$/,
    passages: contexts,
  },
  history: {
    title: "The Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles 2.01, by NICT",
    home: 'https://github.com/venali/BilingualCorpus',
    revision: 'e5fcb65f2101efa7ab05ade551d97f6c5af6db7b',
    terms: WIKIPEDIA_TERMS,
    data: /^wiki_corpus_2\.01\/\w+\/\w+\.xml$/,
    passages: (file) =>
      Array.from(file.matchAll(/<sen [^>]*>\s*<j>(.*?)<\/j>/g), ([, text]) => decodeXML(text)),
  },
  literature: {
    title: 'Aozora Bunko, typed by its volunteers',
    home: 'https://github.com/aozorahack/aozorabunko_text',
    revision: '0984f7dc',
    terms: 'These works are in the public domain.',
    data: new RegExp(`^cards/(${AUTHORS})/files/.*\\.txt$`),
    passages: story,
  },
  speeches: {
    title: "Prime ministers' policy speeches, from the Diet's minutes",
    home: 'https://github.com/yuukimiyo/GeneralPolicySpeechOfPrimeMinisterOfJapan',
    revision: '15aaaf7e57c3673ec4cc00a5bcc82bd468068482',
    terms: "Article 40 of Japan's Copyright Act leaves political speeches free to use.",
    data: /^longfilename\/utf8\/.*\.txt$/,
    passages: (file) => [file],
  },
  advice: {
    title: 'instruction_ja, by Megagon Labs',
    home: 'https://github.com/megagonlabs/instruction_ja',
    revision: 'a72a5d05fd1486c1c3b1e51eb2f362d66e8589dc',
    terms: 'MIT (https://opensource.org/license/mit): keep the notice.',
    data: /^data\/data\.jsonl$/,
    passages: (file) => linesOf(file).flatMap(utterances),
  },
} satisfies Record<string, OpenText>;

export type OpenTextName = keyof typeof OPEN_TEXTS;

const SENTENCE_END = /\n|(?<=[。！？!?])(?![。！？!?」』）)])/;
const [SHORTEST, LONGEST] = [6, 150];
/** What stands for a speaker's name, for words that were taken out, or for a character that a typist lacked. */
const MASK = /[<>＜＞※]|＊＊/;

function isUsable(sentence: string): boolean {
  const { length } = [...sentence];
  const closesItsQuotes = sentence.split('「').length === sentence.split('」').length;
  return length >= SHORTEST && length <= LONGEST && closesItsQuotes && !MASK.test(sentence);
}

/** Aozora Bunko's files are in Shift_JIS. */
const decode = (bytes: Buffer): string =>
  new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'shift_jis').decode(bytes);

async function sentencesOf(text: OpenText, from?: string, options?: DownloadOptions): Promise<string[]> {
  const archive = from ?? archiveUrl(text);
  const refusal = (cause: string): KakariError =>
    new KakariError(cause, `Use the archive at ${archiveUrl(text)}`, { file: archive });
  const files = await readArchive(archive, (each) => text.data.test(each), options);
  const sentences = [...files.keys()].sort().flatMap((file) => {
    try {
      return text.passages(decode(files.get(file)!)).flatMap((passage) => passage.split(SENTENCE_END));
    } catch {
      throw refusal(`${file} is not laid out as in revision ${text.revision}`);
    }
  });
  const usable = sentences.map((sentence) => sentence.trim()).filter(isUsable);
  if (usable.length === 0) throw refusal(`the archive lacks the text of ${text.title}`);
  return usable;
}

/**
 * Writes a sentence on each line, without repeats, and its terms beside it. `from` is a copy of the archive, and
 * `jglue` one of JGLUE's, which has some of `wikipedia`.
 */
export async function fetchOpenText(
  name: OpenTextName,
  path: string,
  from?: string,
  options?: DownloadOptions,
  jglue?: string,
): Promise<void> {
  const parts: [OpenText, string | undefined][] = [[OPEN_TEXTS[name], from]];
  if (name === 'wikipedia') parts.push([JSQUAD, jglue]);
  const sentences = new Set<string>();
  for (const [text, copy] of parts)
    for (const each of await sentencesOf(text, copy, options)) sentences.add(each);
  await writeWhole(
    path.replace(/\.txt$/, '-TERMS.md'),
    parts.map(([text]) => describeTerms(text)).join('\n'),
  );
  await writeWhole(path, `${[...sentences].join('\n')}\n`);
}
