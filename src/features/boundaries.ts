/* The chunker's features. */
import { ABSENT, type Encoder } from './encoder.js';
import type { Extractor } from './feature-set.js';
import type { Lexicon, Word } from './lexicon.js';

/** What is read of a word depends on how near the boundary it is: these many of `TRAITS`, by offset from -3. */
const DEPTHS = [1, 4, 8, 8, 4, 4, 1];
const TRAITS = ['tag', 'surface', 'form', 'script', 'pos', 'lastCharacter', 'lemma', 'firstCharacter'];
/** How far a compound is followed to its end. */
const REACH = 8;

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

/** The two words at the boundary taken together, and their tags with a third. */
function pairsWriter(encoder: Encoder, lexicon: Lexicon): (words: readonly Word[], start: number) => void {
  const run = encoder.run('pair', [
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
    encoder.addRun(run, [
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
function compoundWriter(encoder: Encoder): (words: readonly Word[], start: number) => void {
  const run = encoder.run('compound', ['before', 'lengthBefore', 'after', 'lengthAfter', 'lastTag']);
  return (words, start) => {
    let first = start;
    let end = start;
    while (first > 0 && first > start - REACH && words[first - 1].wordClass === 'content') first--;
    while (end < words.length && end < start + REACH && words[end].wordClass === 'content') end++;
    encoder.addRun(run, [
      first > 0 ? words[first - 1].surface : 0,
      Math.min(start - first, 4),
      end < words.length ? words[end].surface : 0,
      Math.min(end - start, 4),
      end > start ? words[end - 1].tag : ABSENT,
    ]);
  };
}

/** For the chunker's question: does a bunsetsu start at this morpheme? */
export function boundaryFeatures(encoder: Encoder): Extractor<number> {
  const runs = DEPTHS.map((depth, place) => encoder.run(`word[${place - 3}]`, TRAITS.slice(0, depth)));
  const outside = DEPTHS.map((_, place) => encoder.template(`word[${place - 3}].outside`));
  const sentence = encoder.run('sentence', ['noParticle', 'noPredicate']);
  const writePairs = pairsWriter(encoder, encoder.lexicon);
  const writeCompound = compoundWriter(encoder);
  return ({ words }) => {
    const traits = words.map(traitsOf);
    // Titles and readings are divided otherwise than prose.
    const lacks = [words.some((word) => word.particle), words.some((word) => word.predicate)].map((has) =>
      has ? ABSENT : 1,
    );
    return (start) => {
      for (let place = 0; place < DEPTHS.length; place++) {
        const at = start + place - 3;
        if (at >= 0 && at < words.length) encoder.addRun(runs[place], traits[at]);
        else encoder.flag(outside[place], true);
      }
      encoder.addRun(sentence, lacks);
      writePairs(words, start);
      writeCompound(words, start);
    };
  };
}
