/* Out-of-fold parses, between jobs and on their way out. */
import { decodeCorpus, encodeCorpus } from '../treebank/corpus-codec.js';
import type { Sentence } from '../sentence/sentence.js';
import { writerFor } from '../formats/io/writing/output-formats.js';

export const PARSE_FORMATS = ['knp', 'cabocha', 'conllu', 'json', 'tree'] as const;
export type ParsesFormat = (typeof PARSE_FORMATS)[number];

/** Parsed sentences in a compact form that a container can hold. */
export interface PackedParses {
  readonly corpus: Uint8Array;
  /** One for each bunsetsu; NaN where it has none. */
  readonly confidences: Float64Array;
}

export function packParses(sentences: Sentence[]): PackedParses {
  return {
    // Not a Buffer, which JSON would spell out before a container could see it.
    corpus: new Uint8Array(
      encodeCorpus({ sentences, tagSet: sentences[0].tagSet, skipped: [], sources: [] }),
    ),
    confidences: Float64Array.from(
      sentences.flatMap(({ bunsetsu }) => bunsetsu),
      ({ confidence }) => confidence ?? NaN,
    ),
  };
}

export function unpackParses({ corpus, confidences }: PackedParses): Sentence[] {
  let next = 0;
  return decodeCorpus(corpus).sentences.map((sentence) => ({
    ...sentence,
    bunsetsu: sentence.bunsetsu.map((link) => {
      const confidence = confidences[next++];
      return Number.isNaN(confidence) ? link : { ...link, confidence };
    }),
  }));
}

export function formatParses(parses: readonly Sentence[], format?: ParsesFormat): Uint8Array {
  return writerFor(format ?? (parses[0].tagSet === 'juman' ? 'knp' : 'cabocha')).batch(parses);
}
