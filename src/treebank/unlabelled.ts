/* Text or morphemes with no trees, held in memory for a teacher to label. */
import { basename, resolve } from 'node:path';
import { KakariError } from '../base/errors.js';
import { nameOf } from '../formats/io/input/files.js';
import { readSentences, type ReadOptions } from '../formats/io/reading/read-sentences.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import type { Sentence } from '../sentence/sentence.js';
import { inNormalForms, isBlank } from '../sentence/trim.js';
import { digestOf } from './corpus-codec.js';
import type { CorpusSource } from './corpus.js';

export interface UnlabelledText {
  readonly sentences: readonly Sentence[];
  readonly sources: readonly CorpusSource[];
}

export interface TextSource {
  readonly name: string;
  readonly batches: AsyncIterable<readonly Sentence[]>;
}

export function textSources(paths: readonly string[], options: ReadOptions): TextSource[] {
  return paths.map((path) => ({
    name: path === '-' ? nameOf(path) : basename(resolve(path)),
    batches: readSentences(path, options),
  }));
}

/** Any input that `kakari parse` takes. Its heads, if it has any, are not used. */
export function readUnlabelled(paths: readonly string[], options: ReadOptions = {}): Promise<UnlabelledText> {
  return collectUnlabelled(textSources(paths, options));
}

export async function collectUnlabelled(inputs: readonly TextSource[]): Promise<UnlabelledText> {
  if (inputs.length === 0)
    throw new KakariError('the teacher has nothing to label', 'Give --unlabelled FILE');
  const sentences: Sentence[] = [];
  const sources: CorpusSource[] = [];
  let words = 0;
  for (const { name, batches } of inputs) {
    const first = sentences.length;
    for await (const batch of batches) {
      for (const sentence of batch) {
        if (isBlank(sentence)) continue;
        // A student learns from the words, and not from their markup.
        const { file, line, tagSet, morphemes, bunsetsu } = inNormalForms(sentence);
        if (sentences.length >= LIMITS.corpusSentences) throw pastLimit('corpusSentences', { file, line });
        if ((words += morphemes.length) > LIMITS.corpusMorphemes)
          throw pastLimit('corpusMorphemes', { file, line });
        sentences.push({ file, line, tagSet, morphemes, bunsetsu });
      }
    }
    if (sentences.length === first)
      throw new KakariError('it is empty: there are no sentences', 'Check the path', { file: name });
    sources.push({ name, digest: digestOf(sentences.slice(first)), sentences: sentences.length - first });
  }
  return { sentences, sources };
}
