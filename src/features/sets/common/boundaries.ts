/* The chunker's features. */
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor } from '../../feature-set.js';
import type { Lexicon, Word } from '../../words/lexicon.js';

/** What is read of a word depends on how near the boundary it is: these many of `TRAITS`, by offset from -3. */
const DEPTHS = [1, 4, 8, 8, 4, 4, 1];
const TRAITS = ['tag', 'surface', 'form', 'script', 'pos', 'lastCharacter', 'lemma', 'firstCharacter'];
/** How far a compound is followed to its end. */
export const REACH = 8;

function traitsOf(word: Word): number[] {
  const { tag, surface, script, pos, lastCharacter, lemma, firstCharacter } = word;
  return [
    tag,
    surface,
    word.conjugates ? word.conjugationForm : ABSENT,
    script,
    pos,
    lastCharacter,
    lemma,
    firstCharacter,
  ];
}

/** The words around a boundary, each given as its traits. */
export function windowWriter(
  vectorizer: Vectorizer,
  depths: readonly number[],
  names: readonly string[],
): (traits: readonly (readonly number[])[], start: number) => void {
  const runs = depths.map((depth, place) => vectorizer.run(`word[${place - 3}]`, names.slice(0, depth)));
  const outside = depths.map((_, place) => vectorizer.template(`word[${place - 3}].outside`));
  return (traits, start) => {
    for (let place = 0; place < depths.length; place++) {
      const at = start + place - 3;
      if (at >= 0 && at < traits.length) vectorizer.addRun(runs[place], traits[at]);
      else vectorizer.flag(outside[place], true);
    }
  };
}

/** The two words at the boundary taken together, and their tags with a third. */
function pairsWriter(
  vectorizer: Vectorizer,
  lexicon: Lexicon,
): (words: readonly Word[], start: number) => void {
  const run = vectorizer.run('pair', [
    'tags',
    'surfaces',
    'tagSurface',
    'surfaceTag',
    'tagsAfter',
    'tagsBefore',
  ]);
  return (words, start) => {
    const left = words[start - 1];
    const right = words[start];
    const tags = lexicon.join(left.tag, right.tag);
    vectorizer.addRun(run, [
      tags,
      lexicon.join(left.surface, right.surface),
      lexicon.join(left.tag, right.surface),
      lexicon.join(left.surface, right.tag),
      lexicon.join(tags, start + 1 < words.length ? words[start + 1].tag : 0),
      lexicon.join(tags, start > 1 ? words[start - 2].tag : 0),
    ]);
  };
}

/** The content words on each side: how many, and what ends them. Most doubtful boundaries lie among them. */
function compoundWriter(vectorizer: Vectorizer): (words: readonly Word[], start: number) => void {
  const run = vectorizer.run('compound', ['before', 'lengthBefore', 'after', 'lengthAfter', 'lastTag']);
  return (words, start) => {
    let first = start;
    let end = start;
    while (first > 0 && first > start - REACH && words[first - 1].wordClass === 'content') first--;
    while (end < words.length && end < start + REACH && words[end].wordClass === 'content') end++;
    vectorizer.addRun(run, [
      first > 0 ? words[first - 1].surface : 0,
      Math.min(start - first, 4),
      end < words.length ? words[end].surface : 0,
      Math.min(end - start, 4),
      end > start ? words[end - 1].tag : ABSENT,
    ]);
  };
}

/** For the chunker's question: does a bunsetsu start at this morpheme? */
export function boundaryFeatures(vectorizer: Vectorizer): Extractor<number> {
  const writeWindow = windowWriter(vectorizer, DEPTHS, TRAITS);
  const sentence = vectorizer.run('sentence', ['noParticle', 'noPredicate']);
  const writePairs = pairsWriter(vectorizer, vectorizer.lexicon);
  const writeCompound = compoundWriter(vectorizer);
  return ({ words }) => {
    const traits = words.map(traitsOf);
    // Titles and readings are divided otherwise than prose.
    const lacks = [words.some((word) => word.particle), words.some((word) => word.predicate)].map((has) =>
      has ? ABSENT : 1,
    );
    return (start) => {
      writeWindow(traits, start);
      vectorizer.addRun(sentence, lacks);
      writePairs(words, start);
      writeCompound(words, start);
    };
  };
}
