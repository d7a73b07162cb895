/** What a corpus holds, and what is wrong with it. */
import { describePlace } from '../base/errors.js';
import { factsOf, type Corpus, type CorpusSource, type SkippedSentence } from './corpus.js';
import { LINK_TYPES, textOf, type LinkType, type Sentence, type TagSet } from '../sentence/sentence.js';
import { hasCrossingLinks } from '../sentence/trees.js';

export interface CorpusStats {
  readonly tagSet: TagSet;
  readonly sources: CorpusSource[];
  /** A sentence that names no document counts as one. */
  readonly documents: number;
  readonly sentences: number;
  readonly skipped: number;
  readonly bunsetsu: number;
  readonly morphemes: number;
  /** Distinct surfaces. */
  readonly vocabulary: number;
  /** In bunsetsu. */
  readonly longestSentence: number;
  readonly sentencesWithCrossingLinks: number;
  readonly links: number;
  /** The links to the very next bunsetsu. */
  readonly adjacentLinks: number;
  readonly linkTypes: Record<LinkType, number>;
}

export function corpusStats(corpus: Corpus): CorpusStats {
  const { sentences, tagSet, sources, skipped } = corpus;
  const { documents, mostBunsetsu } = factsOf(corpus);
  const counts = { bunsetsu: 0, morphemes: 0, longestSentence: mostBunsetsu, adjacentLinks: 0 };
  const linkTypes = Object.fromEntries(LINK_TYPES.map((type) => [type, 0])) as Record<LinkType, number>;
  const surfaces = new Set<string>();
  for (const { morphemes, bunsetsu } of sentences) {
    counts.bunsetsu += bunsetsu.length;
    counts.morphemes += morphemes.length;
    for (const { surface } of morphemes) surfaces.add(surface);
    for (let index = 0; index < bunsetsu.length - 1; index++) {
      linkTypes[bunsetsu[index].type]++;
      if (bunsetsu[index].head === index + 1) counts.adjacentLinks++;
    }
  }
  return {
    tagSet,
    sources,
    documents,
    sentences: sentences.length,
    skipped: skipped.length,
    ...counts,
    vocabulary: surfaces.size,
    sentencesWithCrossingLinks: sentences.filter(hasCrossingLinks).length,
    links: counts.bunsetsu - sentences.length,
    linkTypes,
  };
}

export interface CorpusCheck {
  readonly usable: number;
  /** The sentences that training skips. */
  readonly faults: SkippedSentence[];
  /** Sentences that training keeps, but that are worth a look. */
  readonly remarks: SkippedSentence[];
}

const treeOf = ({ bunsetsu }: Sentence): string => bunsetsu.map(({ end, head }) => [end, head]).join();

/** The first sentence with this key, unless it is the one given. */
function earlier(seen: Map<string, Sentence>, key: string, sentence: Sentence): Sentence | undefined {
  const first = seen.get(key);
  if (!first) seen.set(key, sentence);
  return first;
}

export function checkCorpus({ sentences, skipped }: Corpus): CorpusCheck {
  const remarks: SkippedSentence[] = [];
  const [byId, byText] = [new Map<string, Sentence>(), new Map<string, Sentence>()];
  for (const sentence of sentences) {
    const { file, line, id } = sentence;
    const remark = (reason: string): number => remarks.push({ file, line, reason });
    if (hasCrossingLinks(sentence)) remark('links cross');
    const namesake = id && earlier(byId, id, sentence);
    if (namesake) remark(`the id ${id} is also used at ${describePlace(namesake)}`);
    const twin = earlier(byText, textOf(sentence), sentence);
    if (twin && treeOf(twin) !== treeOf(sentence))
      remark(`the same text is analysed differently at ${describePlace(twin)}`);
  }
  return { usable: sentences.length, faults: skipped, remarks };
}
