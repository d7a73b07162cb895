/* The Universal Dependencies relation of each link, by rules drawn from UD's guidelines for Japanese. */
import { NO_HEAD } from '../sentence/sentence.js';
import type { BunsetsuGrammar, Link, Word } from './bunsetsu-grammar.js';

export type Relation =
  | 'root'
  | 'nsubj'
  | 'nsubj:outer'
  | 'csubj'
  | 'obj'
  | 'obl'
  | 'ccomp'
  | 'advcl'
  | 'acl'
  | 'nmod'
  | 'amod'
  | 'advmod'
  | 'det'
  | 'cc'
  | 'discourse'
  | 'punct'
  | 'dep';

interface Position {
  readonly type: Link['type'];
  readonly headIsRoot: boolean;
  readonly hasDependents: boolean;
  readonly hasSubject: boolean;
}

/** Particles that add emphasis or scope to a noun, and say nothing of its case. */
export const FOCUS = '(?:など|だけ|のみ|ばかり|[くぐ]らい|こそ|さえ|すら|なんて|なんか)*';
const SUBJECT = new RegExp(`(?<!だ|です)が$|^${FOCUS}[はも]$`);
const OBJECT = /を(も|ば)?$/;
/** Endings that can only lead to a noun. */
const ADNOMINAL = /(の|や|とか|という|といった|による|における|に[対関]する|にわたる|としての)$/;
/** As topics, these set the scene and are seldom subjects. */
const TIME =
  /^(今|[今昨明先翌当同本毎]?[日年朝晩夜]|[今先来毎][週月回]|[近去来]年|現在|最近|今後|当[時初]|場合|際|とき|時|後|その後|初め|はじめ|最初)$/;
const QUOTING =
  /^(言う|云う|いう|思う|考える|する|為る|述べる|話す|語る|聞く|見る|みる|感ずる|感じる|答える|伝える|書く|信じる|叫ぶ)$/;

const mainWord = ({ words, main }: BunsetsuGrammar): Word => words[main];

/** Whether a predicate ends in a form that can modify a noun, or end a sentence. */
function isFinite({ words, roles, end, particles }: BunsetsuGrammar): boolean {
  if (particles) return false;
  const { surface, conjugationForm } =
    words[roles.findLastIndex((role, at) => at < end && role !== 'symbol')];
  // UD Japanese gives no conjugation forms, so the spelling must do.
  if (conjugationForm === '*') return /[うぐすつぬぶむるたないだ]$/.test(surface);
  return /^(基本|終止|連体|体言接続|タ形|.*列(基本|タ)形$|.*連体形)/.test(conjugationForm);
}

function ofClause(
  clause: BunsetsuGrammar,
  head: BunsetsuGrammar,
  { type, headIsRoot, hasDependents }: Position,
): Relation {
  const { tail, particles, roles, category } = clause;
  if (roles.includes('nominaliser') && /の(が|は|も)$/.test(tail)) return 'csubj';
  if (OBJECT.test(particles)) return 'obj';
  if (/^(か|かな|かしら|[ぞぜよねわなさ]*)(と[はも]?|って)$/.test(particles) && head.category === 'verb') {
    // と is also "when", which follows a verb in the present.
    const conditional = category === 'verb' && /(^|[るす]|ない)と$/.test(tail);
    if (!conditional || QUOTING.test(mainWord(head).lemma)) return 'ccomp';
  }
  if (category === 'adjective' && (tail === 'の' || (tail === 'と' && type === 'P'))) return 'nmod';
  if (head.category !== 'noun') return 'advcl';
  const headIsClause = head.predicate || headIsRoot || type === 'P';
  if (headIsClause && !isFinite(clause) && !ADNOMINAL.test(particles)) return 'advcl';
  return category === 'adjective' && tail === '' && !hasDependents ? 'amod' : 'acl';
}

function ofNoun(
  noun: BunsetsuGrammar,
  head: BunsetsuGrammar,
  { type, headIsRoot, hasSubject }: Position,
): Relation {
  const { tail, particles } = noun;
  const { surface } = mainWord(noun);
  if (tail === 'は' ? TIME.test(surface) : tail === 'も' && /後$/.test(surface)) return 'obl';
  if (SUBJECT.test(tail)) return 'nsubj';
  if (OBJECT.test(particles)) return 'obj';
  if (ADNOMINAL.test(tail)) return 'nmod';
  // Taggers often take the copula of 彼は学生で for the particle.
  if (tail === 'で' && hasSubject) return 'advcl';
  if (head.category !== 'noun') return 'obl';
  if (type !== 'D' || tail === '' || tail === 'と') return 'nmod';
  return head.predicate || headIsRoot || /[はも]$/.test(particles) ? 'obl' : 'nmod';
}

function relationOf(bunsetsu: BunsetsuGrammar, head: BunsetsuGrammar, position: Position): Relation {
  switch (bunsetsu.category) {
    case 'symbol':
      return 'punct';
    case 'conjunction':
      return 'cc';
    case 'interjection':
      return 'discourse';
    case 'determiner':
      return /^[こそあど](の|んな)$/.test(mainWord(bunsetsu).surface) ? 'det' : 'amod';
    case 'adverb':
      return 'advmod';
    default:
      return bunsetsu.predicate ? ofClause(bunsetsu, head, position) : ofNoun(bunsetsu, head, position);
  }
}

/** One for each bunsetsu. A link that leads to no other bunsetsu is `dep`. */
export function relationsOf(grammar: readonly BunsetsuGrammar[], links: readonly Link[]): Relation[] {
  const heads = new Set(links.map(({ head }) => head));
  const subjects = new Set(
    links.filter((_, index) => SUBJECT.test(grammar[index].tail)).map(({ head }) => head),
  );
  const relations = links.map(({ head, type }, index): Relation => {
    if (head === NO_HEAD) return 'root';
    if (head === index || grammar[head] === undefined) return 'dep';
    const position = {
      type,
      headIsRoot: links[head].head === NO_HEAD,
      hasDependents: heads.has(index),
      hasSubject: subjects.has(index),
    };
    return relationOf(grammar[index], grammar[head], position);
  });
  // 象は鼻が長い: a predicate has one subject, and any before it is that of the whole clause.
  const withSubject = new Set<number>();
  for (let index = links.length - 1; index >= 0; index--) {
    if (relations[index] !== 'nsubj' && relations[index] !== 'csubj') continue;
    if (relations[index] === 'nsubj' && withSubject.has(links[index].head)) relations[index] = 'nsubj:outer';
    withSubject.add(links[index].head);
  }
  return relations;
}
