/** The table of input formats. */
import type { Tokenizer } from '../../../text/tokenizer.js';
import { CabochaReader } from '../../cabocha/reader.js';
import { ConlluReader } from '../../conllu/reader.js';
import type { DocumentOptions } from './documents.js';
import { JsonReader } from '../../json/reader.js';
import { KnpReader } from '../../knp/reader.js';
import type { Reader, Sink } from './base-reader.js';
import { TableReader } from '../../table/reader.js';
import { TextReader } from '../../text/reader.js';

type Open = (
  sink: Sink,
  tokenizer: () => Promise<Tokenizer>,
  options: DocumentOptions,
) => Reader | Promise<Reader>;

const cabocha: Open = (sink, _, { probabilities }) => new CabochaReader(sink, probabilities);
const knp: Open = (sink) => new KnpReader(sink);
const json: Open = async (sink, tokenizer, options) => new JsonReader(sink, await tokenizer(), options);

const subtitles =
  (format: 'srt' | 'vtt'): Open =>
  async (sink, tokenizer, options) =>
    new (await import('../../subtitles/reader.js')).SubtitleReader(sink, await tokenizer(), options, format);

/** A tagger's output is a treebank's format without the bunsetsu, so one reader serves both. */
export const READERS = {
  text: async (sink, tokenizer, options) => new TextReader(sink, await tokenizer(), options),
  cabocha,
  'cabocha-xml': async (sink) => new (await import('../../cabocha-xml/reader.js')).CabochaXmlReader(sink),
  mecab: cabocha,
  chasen: cabocha,
  sudachi: cabocha,
  knp,
  juman: knp,
  conllu: (sink) => new ConlluReader(sink),
  jsonl: json,
  json,
  csv: async (sink, tokenizer, options) => new TableReader(sink, await tokenizer(), options, 'csv'),
  tsv: async (sink, tokenizer, options) => new TableReader(sink, await tokenizer(), options, 'tsv'),
  srt: subtitles('srt'),
  vtt: subtitles('vtt'),
  markdown: async (sink, tokenizer, options) =>
    new (await import('../../markdown/reader.js')).MarkdownReader(sink, await tokenizer(), options),
} satisfies Record<string, Open>;

export type InputFormat = keyof typeof READERS;
export const INPUT_FORMATS = Object.keys(READERS) as InputFormat[];

/** The formats that cannot hold a tree. */
export const RAW_FORMATS: readonly InputFormat[] = ['text', 'csv', 'tsv', 'srt', 'vtt', 'markdown'];
