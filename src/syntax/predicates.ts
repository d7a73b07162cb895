/* Predicates and their case-marked arguments, as far as particles and links show them. */
import {
  EXISTENCE,
  grammarOf,
  spell,
  type BunsetsuGrammar,
  type Link,
  type Parsed,
  type Word,
} from './bunsetsu-grammar.js';
import { compoundParticlesOf, isAdnominal } from './compound-particles.js';
import { phrasesOf, type Phrase } from './phrases.js';
import { formsOf, type PredicateForm } from './predicate-forms.js';
import { FOCUS, relationsOf, type Relation } from './relations.js';

export interface Argument {
  /** Of the bunsetsu that modifies the predicate. */
  readonly index: number;
  /** The word that the case marks, without particles, punctuation or markup. */
  readonly text: string;
  /** が, を, に, へ, と, で, から, より, まで, の or a compound such as について. は, も or しか where that hides the case. */
  readonly case: string;
  /** The bunsetsu with all that modifies it: 白い猫を. */
  readonly phrase: Phrase;
}

export interface Predicate extends PredicateForm {
  /** Of its bunsetsu. */
  readonly index: number;
  /** Its dictionary form: 渡す, 勉強する, 高い, 学生だ. */
  readonly lemma: string;
  readonly arguments: Argument[];
}

const CASE = new RegExp(
  `^(?:か(?!ら)|や(?=など))?${FOCUS}(?:まで(?=[がをにで]))?(.+?)${FOCUS}(?:は|も|しか|でも|だって)?$`,
);
const CASES = /^([がをにへとでのはも]|から|より|まで|にて|って|しか)$/;
const ARGUMENTS = new Set<Relation>(['nsubj', 'nsubj:outer', 'csubj', 'obj', 'obl', 'ccomp']);
/** Second verbs that add aspect, degree or politeness, and so make no new verb. */
const HELPING_VERB =
  /^(始める|はじめる|続ける|つづける|終[えわ]る|すぎる|過ぎる|[得えう]る|かねる|なさる|くださる|下さる|いただく|頂く|いたす|致す|[てでと]る|[ちじ]ゃう|[ちじ]まう|[とど]く|てく|ある|いる|おる|やがる|たまう)$/;

function caseOf({ particles, roles }: BunsetsuGrammar, relation: Relation): string | undefined {
  // What is quoted may end in particles of its own: 行くぞと.
  const marker = relation === 'ccomp' ? /(と|って)[はも]?$/.exec(particles)?.[1] : CASE.exec(particles)?.[1];
  return marker && (CASES.test(marker) || roles.includes('fixed')) ? marker : undefined;
}

/** Arguments whose relation is `nmod`: the subject in 私の読んだ本, and the time in 去年に来日、今年に帰国した. */
function takesCase({ category, words, main, tail }: BunsetsuGrammar, marker: string): boolean {
  if (marker === 'の') return category === 'verb' && !isManner(words[main]);
  const endsClause = tail === '' && words[main].subpos.includes('サ変') && words.at(-1)!.subpos === '読点';
  return endsClause && /^[にでへ]$/.test(marker);
}

/** The よう of 間に合うよう, where a chunker has cut it off. */
export const isManner = ({ surface }: Word): boolean => /^(よう|様)[なに]?$/.test(surface);

/** The text of the words up to `end`, without the symbols around them. */
function textBefore({ words, roles }: BunsetsuGrammar, end: number): string {
  let start = roles.findIndex((role) => role !== 'symbol');
  // A bracket that closes inside stays whole: 「源氏」シリーズ.
  const closes = words.slice(start, end).some((word) => /^括弧[閉終]/.test(word.subpos));
  if (closes && start > 0 && /^括弧[開始]/.test(words[start - 1].subpos)) start--;
  return spell(words.slice(start, end));
}

function argumentText(bunsetsu: BunsetsuGrammar): string {
  const { roles, main, end } = bunsetsu;
  const last = roles.findLastIndex(
    (role, at) => at < end && role !== 'symbol' && role !== 'particle' && role !== 'fixed',
  );
  return textBefore(bunsetsu, Math.max(main, last) + 1);
}

function lemmaOf(bunsetsu: BunsetsuGrammar): string {
  const { words, roles, main, tail } = bunsetsu;
  const { surface, lemma, pos, subpos } = words[main];
  const stem = textBefore(bunsetsu, main);
  const next = words.at(main + 1);
  if (roles.includes('light verb')) return `${stem}${surface}する`;
  // IPADIC takes the second verb of 投げ合う for an auxiliary.
  if (pos === '動詞' && next?.pos === '動詞' && next.subpos === '非自立' && !HELPING_VERB.test(next.lemma))
    return stem + surface + next.lemma;
  if (/^(動詞|形容詞|助動詞|判定詞)$/.test(pos) || (pos === '接尾辞' && /[いだる]$/.test(lemma)))
    return stem + (lemma === '*' ? surface : lemma);
  if (subpos === 'ナイ形容詞語幹' && /^[はも]?(な[いくかけさ]|あり|ござ)/.test(tail))
    return `${stem}${surface}ない`;
  if (next?.surface === 'に' && words[main + 2]?.lemma === 'する') return `${stem}${surface}にする`;
  // A headline leaves out the する of 東京に到着.
  return stem + surface + (!bunsetsu.predicate && subpos.includes('サ変') ? 'する' : 'だ');
}

/** Whether this bunsetsu only ends the predicate of the one before it, as in 学生では｜ない and 間違い｜ありません. */
export function endsPredicate(
  grammar: readonly BunsetsuGrammar[],
  links: readonly Link[],
  index: number,
): boolean {
  if (links[index - 1]?.head !== index) return false;
  const { words, roles, main } = grammar[index];
  if (!EXISTENCE.test(words[main].lemma) || roles.findIndex((role) => role !== 'symbol') < main) return false;
  const { category, tail, words: before, main: stem } = grammar[index - 1];
  if (category === 'adjective' && before[stem].subpos === 'ナイ形容詞語幹' && tail === '') return true;
  return (category === 'noun' || category === 'adjective') && /^(で[はも]?|じゃ)$/.test(tail);
}

/** Every verb, adjective and noun predicate, from left to right. An omitted argument is not recovered. */
export function predicatesOf(sentence: Parsed): Predicate[] {
  const grammar = grammarOf(sentence);
  const links = sentence.bunsetsu;
  const phrases = phrasesOf(sentence);
  const compounds = compoundParticlesOf(grammar, links);
  const endings = grammar.map((_, index) => endsPredicate(grammar, links, index));
  const found = grammar.map((): Argument[] => []);
  relationsOf(grammar, links).forEach((relation, index) => {
    const { head, type } = links[index];
    const compound = compounds[index];
    const marker = compound ?? caseOf(grammar[index], relation);
    if (!marker || type === 'P' || endings[index + 1] || relation === 'root' || relation === 'dep') return;
    const isArgument = compound
      ? !isAdnominal(compound) && !grammar[index].tail.endsWith('の') && grammar[head].predicate
      : ARGUMENTS.has(relation) || takesCase(grammar[head], marker);
    if (!isArgument) return;
    const text = argumentText(grammar[compound ? index - 1 : index]);
    found[head].push({ index, text, case: marker, phrase: phrases[index] });
  });

  const forms = formsOf(grammar);
  return grammar.flatMap((bunsetsu, index): Predicate[] => {
    const { predicate, category, particles, tail, words, main } = bunsetsu;
    // The first is a noun, as in 安全と繁栄.
    if ((links[index].type === 'P' && category === 'adjective' && tail === 'と') || isManner(words[main]))
      return [];
    const hasArguments = found[index].length > 0;
    const isPredicate = predicate || (category === 'noun' && hasArguments && /^で?$/.test(particles));
    // Of a predicate in two bunsetsu, the last is listed, and the first only for arguments of its own.
    if (compounds[index] || !(endings[index + 1] ? hasArguments : isPredicate)) return [];
    const stem = grammar[endings[index] ? index - 1 : index];
    const isSplit = endings[index] || endings[index + 1];
    const lemma = isSplit
      ? argumentText(stem).replace(/(で|じゃ)$/, '') + (stem.tail ? 'だ' : 'ない')
      : lemmaOf(stem);
    return [{ index, lemma, ...forms[endings[index + 1] ? index + 1 : index], arguments: found[index] }];
  });
}
