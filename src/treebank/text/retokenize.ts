/** Carries a treebank's bunsetsu and links over to the tokenizer's morphemes, by character offset. */
import type { Corpus, SkippedSentence } from '../corpus.js';
import { NO_HEAD, textOf, type Bunsetsu, type Morpheme, type Sentence } from '../sentence.js';
import { loadTokenizer } from './text.js';

export interface RetokenizeReport {
  /** Every sentence is kept. */
  readonly sentences: number;
  /** The boundaries between bunsetsu in the treebank. */
  readonly boundaries: number;
  /** Those that fell inside a token, and were moved to its edge. */
  readonly moved: number;
  /** Those that fell inside a token, and were dropped by merging two bunsetsu. */
  readonly merged: number;
  /** The sentences with a boundary of either kind. */
  readonly misaligned: SkippedSentence[];
}

/** The offset at which each morpheme starts, and last the length of the text. */
function offsetsOf(morphemes: readonly Morpheme[]): number[] {
  const offsets = [0];
  for (const { surface } of morphemes) offsets.push(offsets[offsets.length - 1] + surface.length);
  return offsets;
}

/** Gives each token to the bunsetsu in which it starts. A bunsetsu left with none joins the one before. */
function align(sentence: Sentence, tokens: readonly Morpheme[]): { bunsetsu: Bunsetsu[]; cut: string[] } {
  const wordOffsets = offsetsOf(sentence.morphemes);
  const tokenOffsets = offsetsOf(tokens);
  const bunsetsu: Bunsetsu[] = [];
  const cut: string[] = [];
  let end = 0;
  const newIndices = sentence.bunsetsu.map(({ end: wordEnd, head, type }) => {
    const offset = wordOffsets[wordEnd];
    const start = end;
    while (tokenOffsets[end] < offset) end++;
    if (tokenOffsets[end] > offset) cut.push(tokens[end - 1].surface);
    // The last part of a merged bunsetsu is the one whose link leaves it.
    return bunsetsu.push({ start: end > start ? start : bunsetsu.pop()!.start, end, head, type }) - 1;
  });
  return {
    bunsetsu: bunsetsu.map((each) =>
      each.head === NO_HEAD ? each : { ...each, head: newIndices[each.head] },
    ),
    cut,
  };
}

export async function retokenize(corpus: Corpus): Promise<{ corpus: Corpus; report: RetokenizeReport }> {
  const tokenizer = await loadTokenizer();
  const misaligned: SkippedSentence[] = [];
  const counts = { boundaries: 0, moved: 0, merged: 0 };
  const sentences = corpus.sentences.map((sentence): Sentence => {
    const morphemes = tokenizer.tokenize(textOf(sentence));
    const { bunsetsu, cut } = align(sentence, morphemes);
    const merged = sentence.bunsetsu.length - bunsetsu.length;
    counts.boundaries += sentence.bunsetsu.length - 1;
    counts.merged += merged;
    counts.moved += cut.length - merged;
    if (cut.length > 0) {
      const reason = `a bunsetsu ends inside the token "${cut[0]}"`;
      misaligned.push({ file: sentence.file, line: sentence.line, reason });
    }
    return { ...sentence, tagSet: 'ipadic', morphemes, bunsetsu };
  });
  return {
    corpus: { ...corpus, sentences, tagSet: 'ipadic' },
    report: { sentences: sentences.length, ...counts, misaligned },
  };
}
