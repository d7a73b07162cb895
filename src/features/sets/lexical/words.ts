/* How a word is written, which the `lean` features leave out. */
import type { Morpheme } from '../../../sentence/sentence.js';
import { ABSENT } from '../../numbering/vectorizer.js';
import { foldWidth, type Lexicon } from '../../words/lexicon.js';
import { scriptOf } from '../../words/script.js';
import type { LeanWord, Spelling } from '../lean/words.js';

export function spellingOf(word: LeanWord, morpheme: Morpheme, lexicon: Lexicon): Spelling {
  return (word.spelling ??= analyse(morpheme.listed ?? morpheme, lexicon));
}

function analyse(morpheme: Morpheme, lexicon: Lexicon): Spelling {
  const surface = foldWidth(morpheme.surface);
  const lemma = morpheme.lemma === '*' ? surface : foldWidth(morpheme.lemma);
  return {
    lemma: /[ァ-ヶ\u3400-\u9fff]/.test(lemma) ? lexicon.symbol(lemma) : ABSENT,
    firstCharacter: lexicon.symbol(surface.slice(0, 1)),
    script: lexicon.symbol(scriptOf(surface)),
  };
}
