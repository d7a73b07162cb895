/* Turns the ending of a sentence's last bunsetsu from polite to casual, and back. */
import type { Morpheme, Sentence } from '../../src/sentence/sentence.js';
import { morphemeOfTags } from '../../src/sentence/tag-sets.js';
import type { Tokenizer } from '../../src/text/tokenizer.js';

const PLAIN = 'うくぐすつぬぶむる';
const CONTINUATIVE = 'いきぎしちにびみり';
const NEGATIVE = 'わかがさたなばまら';
const PAST = ['った', 'いた', 'いだ', 'した', 'った', 'んだ', 'んだ', 'んだ', 'った'];

const POLITE_COPULAS: Record<string, string> = {
  'だ。': 'です。',
  'である。': 'です。',
  'だった。': 'でした。',
  'であった。': 'でした。',
  'だろう。': 'でしょう。',
  'だろうか。': 'でしょうか。',
};

interface Forms {
  readonly continuative: string;
  readonly negative: string;
  readonly past: string;
}

function formsOf({ pos, lemma, conjugationType }: Morpheme): Forms | undefined {
  if (pos !== '動詞') return undefined;
  const stem = lemma === 'する' ? 'し' : lemma.slice(0, -1);
  if (/^(する|来る)$/.test(lemma) || conjugationType === '一段')
    return { continuative: stem, negative: `${stem}ない`, past: `${stem}た` };
  if (!conjugationType.startsWith('五段') || conjugationType.includes('特殊')) return undefined;
  const row = PLAIN.indexOf(lemma.at(-1)!);
  return {
    continuative: stem + CONTINUATIVE[row],
    negative: lemma === 'ある' ? 'ない' : `${stem}${NEGATIVE[row]}ない`,
    past: stem + (conjugationType.includes('カ行促音便') ? 'った' : PAST[row]),
  };
}

const surfacesOf = (words: readonly Morpheme[]): string[] => words.map(({ surface }) => surface);

/** The pieces of the casual spelling, or nothing if the ending is not a polite one that it knows. */
export function casualEnding(words: readonly Morpheme[]): string[] | undefined {
  const at = words.findIndex(({ pos, lemma }) => pos === '助動詞' && /^(ます|です)$/.test(lemma));
  if (at < 1) return undefined;
  const before = words[at - 1];
  const rest = surfacesOf(words.slice(at))
    .join('')
    .replace(/か(?=[？?])/, '');
  if (rest.startsWith('です')) {
    const copula = before.pos === '名詞' && !/^です[か？?]/.test(rest) ? 'だ' : '';
    return [...surfacesOf(words.slice(0, at)), copula, rest.slice(2)];
  }
  const forms = formsOf(before);
  const [polite] = /^(ます|ました|ません(?!で))/.exec(rest) ?? [];
  if (!forms || !polite) return undefined;
  const verb = polite === 'ます' ? before.lemma : polite === 'ました' ? forms.past : forms.negative;
  const casual = [...surfacesOf(words.slice(0, at - 1)), verb, rest.slice(polite.length)].join('');
  return [
    casual
      .replace(/([てで])い(る|た|ない)/, '$1$2')
      .replace('てしま', 'ちゃ')
      .replace('でしま', 'じゃ'),
  ];
}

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
  const forms = at >= 0 && text.endsWith('。') && formsOf(words[at]);
  if (!forms) return undefined;
  // Only the last kana changes, so a verb that is given as its reading stays so.
  const { surface, lemma, conjugationType } = words[at];
  const stem = past && !conjugationType.startsWith('五段') ? surface : surface.slice(0, -1);
  const spelled = lemma === 'する' ? 'し' : stem + forms.continuative.slice(lemma.length - 1);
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
