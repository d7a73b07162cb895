/* A word as the `general` features see it: the same with or without its spelling, plain or polite. */
import { ABSENT } from '../../numbering/vectorizer.js';
import type { GeneralWord, Lexicon, Word } from '../../words/lexicon.js';
import { meaningOf } from '../../words/meanings.js';
import { lemmaReadingOf, readingOf } from '../../words/readings.js';

export const LIGHT_VERBS = new Set(['する', 'できる', 'いたす', 'なさる', 'くださる', 'いただく']);
export const UNINFLECTED = new Set(['助詞', '副詞', '連体詞', '接続詞']);
export const COPULA_SERIES = /^(デス列|デアル列|ダ列)(?=基本形|タ形|基本推量形|タ系)/;
const MARKS = { comma: 1, period: 2, open: 3, close: 4 };

export function generalWordOf(word: Word, lexicon: Lexicon): GeneralWord {
  return (word.general ??= analyse(word, lexicon));
}

function analyse({ morpheme, mark, tag, conjugates, pos }: Word, lexicon: Lexicon): GeneralWord {
  const { surface, subpos, conjugationForm } = morpheme;
  const symbol = (text: string): number => (text === '' ? ABSENT : lexicon.symbol(text));
  const [spoken, lemma] = [readingOf(morpheme), lemmaReadingOf(morpheme)];
  const reading = symbol(spoken);
  const conjugation = symbol(conjugationForm.replace(COPULA_SERIES, ''));
  const { category, usage, domain } = meaningOf(morpheme);
  const kanji: number[] = [];
  for (let at = 0; at < surface.length; at++) {
    const code = surface.charCodeAt(at);
    if (code >= 0x3400 && code <= 0x9fff) kanji.push(code);
  }
  const parenthesis = (mark === 'open' || mark === 'close') && !'「」『』｢｣'.includes(surface);
  return {
    reading,
    lemma: lemma === spoken ? reading : symbol(lemma),
    onset: symbol(lemma.slice(0, 2)),
    rhyme: symbol(lemma.slice(-2)),
    conjugation,
    form: UNINFLECTED.has(morpheme.pos) ? reading : conjugates ? conjugation : pos,
    mark: mark ? MARKS[mark] + (parenthesis ? 2 : 0) : ABSENT,
    category: category === '' ? tag : symbol(category),
    usage: symbol(usage),
    domain: symbol(domain),
    kanji,
    spelt: surface !== morpheme.reading && /[ァ-ヶ\u3400-\u9fff]/.test(surface),
    polite: lemma === 'ます' || lemma === 'です' || conjugationForm.startsWith('デス列'),
    masu: lemma === 'ます',
    light: LIGHT_VERBS.has(lemma),
    nounSuffix: morpheme.pos === '接尾辞' && !conjugates && subpos.startsWith('名詞性'),
    numeral: subpos.includes('数'),
  };
}
