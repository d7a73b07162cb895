/* Predicates and their case-marked arguments, as far as particles and links show them. */
import { phrasesOf, type Parsed, type Phrase } from './phrase.js';
import { FOCUS, relationsOf, type Relation } from './relations.js';

export interface Argument {
  /** Of its bunsetsu. */
  readonly index: number;
  /** The bunsetsu without its particles and punctuation. */
  readonly text: string;
  /** が, を, に, へ, と, で, から, より, まで, の or a compound such as について. は or も where that hides the case. */
  readonly case: string;
}

export interface Predicate {
  /** Of its bunsetsu. */
  readonly index: number;
  /** Its dictionary form: 渡す, 勉強する, 高い, 学生だ. */
  readonly lemma: string;
  readonly arguments: Argument[];
}

const CASE = new RegExp(`^(?:か(?!ら))?${FOCUS}(?:まで(?=[がをにで]))?(.+?)${FOCUS}(?:は|も|しか|でも)?$`);
const CASES = /^([がをにへとでのはも]|から|より|まで|にて|って)$/;
const ARGUMENTS = new Set<Relation>(['nsubj', 'nsubj:outer', 'csubj', 'obj', 'obl', 'ccomp']);

function caseOf({ particles, roles }: Phrase): string | undefined {
  const marker = CASE.exec(particles)?.[1];
  return marker && (CASES.test(marker) || roles.includes('fixed')) ? marker : undefined;
}

/** The text of the words up to `end`, without the symbols around them. */
function textBefore({ words, roles }: Phrase, end: number): string {
  let start = roles.findIndex((role) => role !== 'symbol');
  // A bracket that closes inside stays whole: 「源氏」シリーズ.
  const closes = words.slice(start, end).some((word) => /^括弧[閉終]/.test(word.subpos));
  if (closes && start > 0 && /^括弧[開始]/.test(words[start - 1].subpos)) start--;
  return words
    .slice(start, end)
    .map(({ surface }) => surface)
    .join('');
}

function argumentText(phrase: Phrase): string {
  const { roles, main } = phrase;
  const last = roles.findLastIndex((role) => role !== 'symbol' && role !== 'particle' && role !== 'fixed');
  return textBefore(phrase, Math.max(main, last) + 1);
}

function lemmaOf(phrase: Phrase): string {
  const { words, roles, main } = phrase;
  const { surface, lemma, pos } = words[main];
  const stem = textBefore(phrase, main);
  if (roles.includes('light verb')) return `${stem}${surface}する`;
  if (/^(動詞|形容詞|助動詞|判定詞)$/.test(pos) || (pos === '接尾辞' && /[いだる]$/.test(lemma)))
    return stem + (lemma === '*' ? surface : lemma);
  // A headline leaves out the する of 東京に到着.
  return stem + surface + (!phrase.predicate && words[main].subpos.includes('サ変') ? 'する' : 'だ');
}

/** Every verb, adjective and noun predicate, from left to right. An omitted argument is not recovered. */
export function predicatesOf(sentence: Parsed): Predicate[] {
  const phrases = phrasesOf(sentence);
  const links = sentence.bunsetsu;
  const found = phrases.map((): Argument[] => []);
  relationsOf(phrases, links).forEach((relation, index) => {
    const { head, type } = links[index];
    const marker = caseOf(phrases[index]);
    // The subject of a relative clause may take の: 私の読んだ本.
    const genitive = marker === 'の' && phrases[head]?.category === 'verb';
    if (marker && type !== 'P' && (genitive || ARGUMENTS.has(relation)))
      found[head].push({ index, text: argumentText(phrases[index]), case: marker });
  });
  return phrases.flatMap((phrase, index) =>
    phrase.predicate ||
    (phrase.category === 'noun' && found[index].length > 0 && /^で?$/.test(phrase.particles))
      ? [{ index, lemma: lemmaOf(phrase), arguments: found[index] }]
      : [],
  );
}
