/* Makes the ending of a sentence's last bunsetsu polite. */
import type { Morpheme, Sentence } from '../../src/sentence/sentence.js';
import { morphemeOfTags } from '../../src/sentence/tag-sets.js';
import type { Tokenizer } from '../../src/text/tokenizer.js';

const PLAIN = 'うくぐすつぬぶむる';
const CONTINUATIVE = 'いきぎしちにびみり';

const POLITE_COPULAS: Record<string, string> = {
  'だ。': 'です。',
  'である。': 'です。',
  'だった。': 'でした。',
  'であった。': 'でした。',
  'だろう。': 'でしょう。',
  'だろうか。': 'でしょうか。',
};

/** The form that takes ます. */
function continuativeOf({ pos, lemma, conjugationType }: Morpheme): string | undefined {
  if (pos !== '動詞') return undefined;
  const stem = lemma === 'する' ? 'し' : lemma.slice(0, -1);
  if (/^(する|来る)$/.test(lemma) || conjugationType === '一段') return stem;
  if (!conjugationType.startsWith('五段') || conjugationType.includes('特殊')) return undefined;
  return stem + CONTINUATIVE[PLAIN.indexOf(lemma.at(-1)!)];
}

const surfacesOf = (words: readonly Morpheme[]): string[] => words.map(({ surface }) => surface);

/** The words with a polite ending, or nothing if they do not end in a plain form and a full stop. */
function politeEnding(words: readonly Morpheme[], tokenizer: Tokenizer): Morpheme[] | undefined {
  const text = surfacesOf(words).join('');
  const tail = (sample: string): Morpheme[] => tokenizer.tokenize(sample).slice(1);
  const copula = words.findLastIndex(({ conjugationType }) => conjugationType === '特殊・ダ');
  const polite = copula > 0 && POLITE_COPULAS[surfacesOf(words.slice(copula)).join('')];
  if (polite) return [...words.slice(0, copula), ...tail(`本${polite}`)];
  const last = words.at(-2);
  const takesDesu =
    last?.pos === '名詞' || (last?.conjugationForm === '基本形' && /(い|かった)。$/.test(text));
  if (takesDesu && text.endsWith('。')) return [...words.slice(0, -1), ...tail('本です。')];
  const past = words.at(-2)?.conjugationType === '特殊・タ';
  const at = words.length - (past ? 3 : 2);
  const continuative = at >= 0 && text.endsWith('。') && continuativeOf(words[at]);
  if (!continuative) return undefined;
  // Only the last kana changes, so a verb that is given as its reading stays so.
  const { surface, lemma, conjugationType } = words[at];
  const stem = past && !conjugationType.startsWith('五段') ? surface : surface.slice(0, -1);
  const spelled = lemma === 'する' ? 'し' : stem + continuative.slice(lemma.length - 1);
  const verb = morphemeOfTags(
    { ...words[at], surface: spelled, reading: '*', conjugationForm: '連用形' },
    'ipadic',
  );
  return [...words.slice(0, at), verb, ...tail(past ? '書きました。' : '書きます。')];
}

export function makePolite(sentence: Sentence, tokenizer: Tokenizer): Sentence {
  const last = sentence.bunsetsu.at(-1)!;
  const ending = politeEnding(sentence.morphemes.slice(last.start), tokenizer);
  if (!ending) return sentence;
  const morphemes = [...sentence.morphemes.slice(0, last.start), ...ending];
  return { ...sentence, morphemes, bunsetsu: sentence.bunsetsu.with(-1, { ...last, end: morphemes.length }) };
}
