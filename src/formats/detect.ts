import { CabochaReader } from './cabocha.js';
import { layoutOf } from './mecab.js';
import { ConlluReader, isConlluWord } from './conllu.js';
import { Lines } from './input/lines.js';
import { isJumanMorpheme } from './juman.js';
import { KnpReader } from './knp.js';
import { isKyotoMorpheme } from './kyoto.js';
import type { Reader, Sink } from './reader.js';

interface AnnotatedFormat {
  readonly Reader: new (sink: Sink) => Reader;
  readonly isMorpheme: (line: string) => boolean;
}

const isMecabMorpheme = (line: string): boolean => layoutOf(line) !== undefined;

/** MeCab and JUMAN are CaboCha and KNP without bunsetsu, so one reader serves each pair. */
export const ANNOTATED_FORMATS = {
  conllu: { Reader: ConlluReader, isMorpheme: isConlluWord },
  cabocha: { Reader: CabochaReader, isMorpheme: isMecabMorpheme },
  mecab: { Reader: CabochaReader, isMorpheme: isMecabMorpheme },
  knp: { Reader: KnpReader, isMorpheme: (line) => isJumanMorpheme(line) || isKyotoMorpheme(line) },
  juman: { Reader: KnpReader, isMorpheme: isJumanMorpheme },
} satisfies Record<string, AnnotatedFormat>;

export type InputFormat = 'text' | keyof typeof ANNOTATED_FORMATS;
export const INPUT_FORMATS = ['text', ...Object.keys(ANNOTATED_FORMATS)] as InputFormat[];

/** Lines that an annotated format has before its first morpheme. */
const MARKUP =
  /^\s*(# S-ID:|#! |# (newdoc|newpar|sent_id =|text =|global\.)|;; |[*+] (\d+ )?-?\d+[A-Z]|EOS\s*$)/;
/** Lines that could open either text or a treebank. */
const NEUTRAL = /^\s*(#|$)/;
const LONGEST_PREAMBLE = 1000;

export interface Detection {
  readonly format: InputFormat;
  /** `likely`: more lines could change the answer. `open`: a sentence has begun, so more must follow. */
  readonly certainty: 'sure' | 'likely' | 'open';
}

/** The format of an input, from its first morpheme. Without one, it is text. */
export function detectFormat(blocks: readonly Buffer[], file?: string): Detection {
  const candidates = Object.entries(ANNOTATED_FORMATS) as [InputFormat, AnnotatedFormat][];
  const sample: string[] = [];
  const lines = new Lines(file);
  for (const block of blocks) {
    for (lines.open(block); sample.length < LONGEST_PREAMBLE && lines.next();) {
      const line = lines.text();
      const match = candidates.find(([, { isMorpheme }]) => isMorpheme(line));
      if (match) return { format: match[0], certainty: 'sure' };
      sample.push(line);
    }
  }
  const telling = sample.filter((line) => MARKUP.test(line) || !NEUTRAL.test(line));
  if (telling.length > 0 && !MARKUP.test(telling[0])) return { format: 'text', certainty: 'sure' };
  const format =
    telling.length === 0 ? 'text' : sample.some((line) => line.includes('\t')) ? 'cabocha' : 'knp';
  if (sample.length === LONGEST_PREAMBLE) return { format, certainty: 'sure' };
  return { format, certainty: format === 'text' || telling.at(-1)!.trim() === 'EOS' ? 'likely' : 'open' };
}
