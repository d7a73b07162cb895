/* The cuts in speech that a teacher who learnt from prose gets wrong, and that the tags alone settle. */
import { NO_HEAD, type Morpheme, type Sentence } from '../../src/sentence/sentence.js';
import { markOf } from '../../src/sentence/word-classes.js';
import { TIME_WORDS } from './word-lists.js';

export const LIGHT_VERB =
  /^(する|できる|出来る|いたす|致す|なさる|くださる|下さる|いただく|頂く|いただける|頂ける|申し上げる|願う)$/;

const isFreeNoun = ({ pos, subpos }: Morpheme): boolean =>
  pos === '名詞' && /^(一般|サ変|固有|形容動詞|代名詞|副詞可能|ナイ形容詞)/.test(subpos);
const isFreePredicate = ({ subpos }: Morpheme): boolean => subpos === '自立';
const isKnown = ({ reading }: Morpheme): boolean => reading !== '*';
/** Stray kana are mostly pieces of a word that the dictionary lacks, and their tags mean nothing. */
const isSound = (word: Morpheme): boolean =>
  !/^[ぁ-ゖー]{1,2}$/.test(word.surface) ||
  /^(ある|あり|あっ|いい|ない|ここ|これ|それ|どこ)$/.test(word.surface);

function mustJoin(left: Morpheme, right: Morpheme): boolean {
  const mark = markOf(right);
  if ((mark && mark !== 'open') || right.surface === '笑') return true;
  if (left.conjugationForm === '*') return right.lemma === 'みたい' && left.pos === '名詞';
  return right.pos === '名詞' && /^(みたい|もん|ん)$/.test(right.lemma);
}

function mustCut(before: Morpheme | undefined, left: Morpheme, right: Morpheme): boolean {
  if (!isSound(right)) return false;
  if (left.pos === '助詞' || left.pos === '助動詞') {
    const closes =
      /^(です|ます|ね|よ|し|けど|から|ので|のに)$/.test(left.lemma) && before?.conjugationForm !== '*';
    return (
      before !== undefined &&
      closes &&
      isKnown(right) &&
      (isFreeNoun(right) || isFreePredicate(right) || right.pos === '副詞')
    );
  }
  if (!isFreeNoun(left) || !isSound(left)) return false;
  if (isFreePredicate(right)) {
    if (/形容動詞|ナイ形容詞/.test(left.subpos)) return false;
    // お散歩する and ご案内する are one bunsetsu, and テニス|する is two.
    if (right.pos === '動詞' && LIGHT_VERB.test(right.lemma))
      return (
        !left.subpos.startsWith('サ変') &&
        before?.pos !== '接頭詞' &&
        isKnown(left) &&
        !/^[おご]/.test(left.surface)
      );
    return !right.conjugationForm.startsWith('連用形') || right.pos === '動詞';
  }
  const standsAlone =
    left.subpos.startsWith('代名詞') || (left.surface.length > 1 && TIME_WORDS.includes(left.surface));
  if (standsAlone)
    return (
      isFreeNoun(right) &&
      !/^(自身|以降|以前|以外|以来|中|頃|ごろ|ころ|あたり|ご飯|ごはん)$/.test(right.surface)
    );
  return /^(好き|大好き|嫌い|苦手|得意|大丈夫|大変|上手|下手)$/.test(right.surface) && left.subpos !== '一般';
}

/** The same object if no rule applies. Otherwise the new bunsetsu have no heads. */
export function mendCuts(sentence: Sentence): Sentence {
  const { morphemes, bunsetsu } = sentence;
  const given = new Set(bunsetsu.map(({ start }) => start));
  const starts = [...morphemes.keys()].filter((at) => {
    if (at === 0) return true;
    const [left, right] = [morphemes[at - 1], morphemes[at]];
    return given.has(at) ? !mustJoin(left, right) : mustCut(morphemes[at - 2], left, right);
  });
  if (starts.length === given.size && starts.every((start) => given.has(start))) return sentence;
  const ends = [...starts.slice(1), morphemes.length];
  return {
    ...sentence,
    bunsetsu: starts.map((start, at) => ({ start, end: ends[at], head: NO_HEAD, type: 'D' })),
  };
}
