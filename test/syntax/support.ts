import { morphemeOfTags } from '../../src/sentence/tag-sets.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';

const tokenizer = await loadTokenizer();

/** A sentence from bunsetsu with their heads, as in `犬が1 走る`, so that no test hangs on a model. */
export function treeOf(notation) {
  const parts = notation.split(' ').map((part) => /^(.*?)(?:(\d+)(P)?)?$/.exec(part));
  const morphemes = tokenizer.tokenize(parts.map(([, text]) => text).join(''));
  let end = 0;
  const bunsetsu = parts.map(([, text, head = -1, type = 'D']) => {
    const start = end;
    let left = text.length;
    while (left > 0) left -= morphemes[end++].surface.length;
    if (left < 0) throw new Error(`${text} ends inside a morpheme`);
    return { start, end, head: Number(head), type };
  });
  return { tagSet: 'ipadic', morphemes, bunsetsu };
}

/**
 * The same in another tag set. Bunsetsu are parted by ` | ` and end with their head. A word is
 * `surface,pos-subpos,lemma,form`, of which the last two may be left out.
 */
export function tagged(tagSet, notation) {
  const morphemes = [];
  const bunsetsu = notation.split(' | ').map((part) => {
    const [, words, head = -1] = /^(.*?)(?: (\d+))?$/.exec(part);
    const start = morphemes.length;
    for (const word of words.split(' ')) {
      const [surface, tags, lemma, conjugationForm = '*'] = word.split(',');
      const [, pos, subpos = '*'] = /^([^-]+)(?:-(.+))?/.exec(tags);
      const named = {
        surface,
        lemma: lemma || surface,
        reading: '*',
        pos,
        subpos,
        conjugationType: '*',
        conjugationForm,
      };
      morphemes.push(morphemeOfTags(named, tagSet));
    }
    return { start, end: morphemes.length, head: Number(head), type: 'D' };
  });
  return { tagSet, morphemes, bunsetsu };
}

/** The sentence as if its input had had `surface` in place of the word `plain`. */
export function withMarkup(sentence, plain, surface) {
  const morphemes = sentence.morphemes.map((normal) =>
    normal.surface === plain ? { ...normal, surface, normal } : normal,
  );
  return { ...sentence, morphemes };
}
