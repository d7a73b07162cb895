/* CaboCha's third layer: each bunsetsu's head word and function word by its rules, and its feature strings. */
import { spellToken, type Token } from '../../features/sets/cabocha/words.js';
import type { Sentence } from '../../sentence/sentence.js';
import { outputClass } from '../../sentence/word-classes.js';

function tokensOf({ morphemes, bunsetsu, tagSet }: Sentence, index: number): Token<string>[] {
  return morphemes.slice(bunsetsu[index].start, bunsetsu[index].end).map((each) => spellToken(each, tagSet));
}

/** As indices into the sentence's morphemes. */
function keyWordsAmong(
  tokens: Token<string>[],
  sentence: Sentence,
  index: number,
): { head: number; func: number } {
  const [head, func] = (['head', 'func'] as const).map(
    (test) =>
      sentence.bunsetsu[index].start +
      Math.max(
        0,
        tokens.findLastIndex((token) => token[test]),
      ),
  );
  return { head, func: sentence.tagSet === 'juman' ? func : Math.max(head, func) };
}

/** CaboCha's choice, except that a conjunction after another word is never the head word. */
export function selectKeyWords(sentence: Sentence, index: number): { head: number; func: number } {
  const { morphemes, bunsetsu, tagSet } = sentence;
  const classes = morphemes
    .slice(bunsetsu[index].start, bunsetsu[index].end)
    .map((each) => outputClass(each, tagSet));
  const first = classes.findIndex((kind) => kind !== 'symbol');
  const tokens = tokensOf(sentence, index).map((token, at) =>
    at > first && classes[at] === 'conjunction' ? { ...token, head: false, func: false } : token,
  );
  return keyWordsAmong(tokens, sentence, index);
}

const MARK_NAMES = { punctuation: 'PUNC', open: 'OB', close: 'CB' };
const MOST_STRINGS = 128;

function signStrings({ surface, mark, particle }: Token<string>): string[] {
  const values = mark === undefined ? [] : mark === 'punctuation' ? [surface] : [surface, '1'];
  const strings = values.flatMap((value) => ['G', 'F'].map((role) => `${role}${MARK_NAMES[mark!]}:${value}`));
  return particle ? [...strings, `FCASE:${surface}`] : strings;
}

function wordStrings(prefix: string, { surface, levels, form }: Token<string>): string[] {
  return [
    `${prefix}S:${surface}`,
    ...levels.map((level, depth) => `${prefix}P${depth}:${level}`),
    ...(form === undefined ? [] : [`${prefix}F:${form}`]),
  ];
}

export function selectFeatures(sentence: Sentence, index: number): string[] {
  const tokens = tokensOf(sentence, index);
  const { start } = sentence.bunsetsu[index];
  // Exported models were trained on CaboCha's own choice.
  const keys = keyWordsAmong(tokens, sentence, index);
  const [head, func, first, last] = [keys.head - start, keys.func - start, 0, -1].map((at) => tokens.at(at)!);
  return [
    ...tokens.flatMap(signStrings),
    ...Object.entries({ FH: head, FF: func, FL: first, FR: last }).flatMap(([prefix, token]) =>
      wordStrings(prefix, token),
    ),
    ...Object.entries({ LF: func, RL: first, RH: head, RF: func }).map(
      ([name, { surface }]) => `${name}:${surface}`,
    ),
    ...(index === 0 ? ['FBOS:1'] : []),
    ...(index === sentence.bunsetsu.length - 1 ? ['FEOS:1'] : []),
    ...(func.particle ? [`GCASE:${func.surface}`] : []),
    `A:${func.functionalForm}`,
  ].slice(0, MOST_STRINGS);
}
