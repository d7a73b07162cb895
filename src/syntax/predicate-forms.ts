/* Negation, tense and voice, as far as a predicate's endings show them. */
import { spell, type BunsetsuGrammar, type Word } from './bunsetsu-grammar.js';

export interface PredicateForm {
  /** Two negations cancel, and an idiom such as なければならない or かもしれない is none. */
  readonly negated: boolean;
  /** It has た, other than in the conditional たら. */
  readonly past: boolean;
  /** It has れる or られる. The form is the same for ability and respect, so those count too. */
  readonly passive: boolean;
  readonly causative: boolean;
}

/** Stands for a negative word in `IDIOMS`. */
const NOT = '¬';
const QUESTION = '(です|でしょう|だろう|であろう)?(か(?![もら]|どうか)|[？?])';

/** Endings whose negative words deny nothing. They are matched across bunsetsu, since treebanks cut them differently. */
const IDIOMS = new RegExp(
  [
    // Must.
    '¬(ば|ては|ちゃ|と)((な[らり]|成[らり]|い[けか]|行[けか])¬|だめ|駄目|ダメ)',
    '¬(ば|ちゃ)(ね|な)?(?=[。！!」]|$)',
    '¬を[得え]¬',
    '¬(には(い|居)られ|には[お置][かき]|(わけ|訳)に[はも]?[い行][かき])¬',
    // Double negatives.
    `¬([はも]|(こと|事)[はも]|(わけ|訳|の|ん)?(で[はも]|じゃ))(あり)?¬(?!${QUESTION})`,
    // May, surely, merely, terribly.
    'かも([し知]れ|わか[らり]|分か?[らり])¬',
    '(違い|ちがい|相違)は?(あり|ござい)?¬',
    'に(すぎ|過ぎ|(ほか|他)な[らり])¬',
    '(?<=[うくぐすつぬぶむる])(しか|ほかは?)(あり)?¬',
    '[てで](たま[らり]|堪[らり]|(しかた|仕方|しょう)が?(あり)?)¬',
    'てな[らり]¬',
    'ても(かま|構)[わい]¬',
    // Not only, in spite of.
    '(だけ|ばかり|のみ)(では?|じゃ|なら)(あり)?¬',
    'にも?(かかわ|関わ|拘わ?)ら¬',
    // Surely it is: 雨ではないか.
    `(では|じゃあ?)(あり)?¬${QUESTION}`,
  ].join('|'),
  'g',
);

/** Adjectives that some dictionaries cut before their ない. */
const FIXED_ADJECTIVE =
  /^(つまら|くだら|下ら|たまら|もったい|勿体|申し?訳|仕方|しかた|だらし|とんでも|何気|さりげ)$/;
const FINITE = /^(基本|終止|連体)/;
/** Verbs after which な is an exclamation, and forbids nothing. */
const STATIVE =
  /^(ある|有る|いる|居る|なる|成る|できる|出来る|思う|[わ分]かる|違う|困る|すぎる|過ぎる|てる)$/;
/** Causatives in す, which dictionaries list as verbs of their own. */
const SHORT_CAUSATIVE =
  /^(待た|行か|飲ま|読ま|書か|歩か|走ら|買わ|払わ|言わ|聞か|泣か|立た|歌わ|働か|持た|笑わ|やら)す$/;

function isNegative({ words, main, end }: BunsetsuGrammar, at: number): boolean {
  const { surface, lemma, pos, subpos, conjugationType } = words[at];
  const previous: Word | undefined = words[at - 1];
  if (at < main || at >= end) return false;
  if (surface === 'な' && subpos === '終助詞') {
    const isLast = words[at + 1]?.pos !== '助詞' || /^(よ|と|って)$/.test(words[at + 1].surface);
    return isLast && previous?.pos === '動詞' && !STATIVE.test(previous.lemma);
  }
  if (!/^(ない|無い|いけない|ぬ|ん|ず|まい)$/.test(lemma) || !/^(助動詞|形容詞|接尾辞)$/.test(pos))
    return false;
  // The ん of 行くんだ, and the classical perfect.
  if (surface === 'ん' && FINITE.test(previous?.conjugationForm ?? '')) return false;
  if (conjugationType === '文語助動詞-ヌ') return false;
  const stem = spell(words.slice(main, at)).replace(/(あり|ござい)ませ$/, '');
  const isStem = stem === words[main].surface && words[main].subpos === 'ナイ形容詞語幹' && stem !== '問題';
  return !isStem && !FIXED_ADJECTIVE.test(at === main ? spell(words.slice(0, at)) : stem);
}

/** What is left of a negative word once `NOT` stands for its stem. JUMAN keeps なければ and なくて whole. */
function endingOf({ surface }: Word): string {
  if (/(ば|きゃ|りゃ)$/.test(surface)) return 'ば';
  return surface.endsWith('ちゃ') ? 'ちゃ' : /[てで]$/.test(surface) ? 'て' : '';
}

/** How many negative words each bunsetsu has outside idioms. */
function negationsOf(grammar: readonly BunsetsuGrammar[]): number[] {
  let text = '';
  const owners = new Map<number, number>();
  grammar.forEach((bunsetsu, index) =>
    bunsetsu.words.forEach((word, at) => {
      if (isNegative(bunsetsu, at)) {
        // JUMAN has it as one word.
        if (word.lemma === 'いけない') text += 'いけ';
        owners.set(text.length, index);
        text += NOT + endingOf(word);
      } else if (word.surface !== 'ませ') text += word.surface.trim();
    }),
  );
  if (owners.size > 0)
    for (const { index, 0: idiom } of text.matchAll(IDIOMS))
      for (let at = index; at < index + idiom.length; at++) owners.delete(at);
  const counts = grammar.map(() => 0);
  for (const index of owners.values()) counts[index]++;
  return counts;
}

function isPast({ surface, lemma, pos, conjugationType, conjugationForm }: Word): boolean {
  // In JUMAN, た is part of the word before it.
  if (/タ形$|タ系(省略)?推量形$/.test(conjugationForm)) return true;
  const isTa = pos === '助動詞' && (lemma === 'た' || conjugationType === '特殊・タ');
  return isTa && !/^[ただ][らり]$/.test(surface);
}

function isPassive({ lemma }: Word, previous: Word): boolean {
  // 食べれる can only mean ability, and いられる or おられる ability or respect.
  if (lemma === 'れる')
    return !/一段|母音|カ変|カ行変格/.test(previous.conjugationType) && previous.lemma !== 'おる';
  return lemma === 'られる' && !/^(いる|居る)$/.test(previous.lemma);
}

/** One for each bunsetsu, whether or not it is a predicate. */
export function formsOf(grammar: readonly BunsetsuGrammar[]): PredicateForm[] {
  const negations = negationsOf(grammar);
  return grammar.map(({ words, roles, main, end }, index) => {
    const hasAuxiliary = (test: (word: Word, previous: Word) => boolean): boolean =>
      words.some((word, at) => at > main && roles[at] === 'auxiliary' && test(word, words[at - 1]));
    return {
      negated: negations[index] % 2 === 1,
      past: words.slice(main, end).some(isPast),
      passive: hasAuxiliary(isPassive),
      causative:
        SHORT_CAUSATIVE.test(words[main].lemma) ||
        hasAuxiliary(({ lemma }) => /^(さ?せる|さ?す|しめる)$/.test(lemma)),
    };
  });
}
