/* The clauses of a sentence: each predicate's phrase, and what it does in the clause around it. */
import { NO_HEAD } from '../sentence/sentence.js';
import {
  grammarOf,
  spell,
  wordsOf,
  type BunsetsuGrammar,
  type Link,
  type Parsed,
} from './bunsetsu-grammar.js';
import { compoundParticlesOf } from './compound-particles.js';
import { offsetsOf, phrasesOf, type Phrase, type TextSpan } from './phrases.js';
import { endsPredicate, isManner, predicatesOf } from './predicates.js';
import { relationsOf, type Relation } from './relations.js';

export const CLAUSE_KINDS = ['main', 'coordinate', 'adverbial', 'relative', 'quoted', 'nominal'] as const;
export type ClauseKind = (typeof CLAUSE_KINDS)[number];

/** Its span takes in the clauses inside it, but not a conjunction that leads on to the next. */
export interface Clause extends Phrase {
  /** Of the bunsetsu that holds its predicate. */
  readonly index: number;
  readonly kind: ClauseKind;
  /** The bunsetsu that it modifies, or -1. */
  readonly head: number;
  /** The `index` of the clause that it lies in, or -1. */
  readonly parent: number;
  /** What is left of it without the clauses inside it. The parts of all clauses make up the sentence. */
  readonly parts: TextSpan[];
}

/** Nouns that do the work of a conjunction: 着いた とき. */
const ADVERBIAL_NOUN =
  /^(とき|時|際|場合|ため|為|[前後間上]|あと|のち|まえ|あいだ|うえ|うち|たび|度|ころ|頃|まま|ほど|程|[くぐ]らい|かぎり|限り|以上|一方|結果|とたん|途端|せい|おかげ)$/;

/** Whether it ends in a verb's or adjective's bare continuative form, as 降り does and 降って does not. */
function isContinuative({ words, roles, end, particles }: BunsetsuGrammar): boolean {
  const { surface, conjugationForm } =
    words[roles.findLastIndex((role, at) => at < end && role !== 'symbol')];
  return !particles && conjugationForm.includes('連用') && !/(て|[んい]で|に|ず)$/.test(surface);
}

function kindOf(
  grammar: readonly BunsetsuGrammar[],
  links: readonly Link[],
  relations: readonly Relation[],
  index: number,
): ClauseKind {
  const { head, type } = links[index];
  const clause = grammar[index];
  const { tail, particles, roles, words, end } = clause;
  const relation = relations[index];
  if (relation === 'root' || relation === 'dep') return 'main';
  if (relation === 'ccomp' || /(という|といった|との|っていう)$/.test(tail)) return 'quoted';
  if (type === 'P' || end < words.length) return 'coordinate';
  if (relation === 'csubj' || relation === 'obj' || /か(どうか)?[がをはもにの]?$/.test(particles))
    return 'nominal';
  if (roles.includes('nominaliser') && /(の|こと)(が|は|も|に[はも]|より|と)$/.test(tail)) return 'nominal';
  const noun = grammar[head];
  const { surface } = noun.words[noun.main];
  if (isManner(noun.words[noun.main])) return relations[head] === 'acl' ? 'relative' : 'adverbial';
  if (relation === 'acl' || relation === 'nmod') {
    if (/^(こと|事)$/.test(surface)) return 'nominal';
    const isAdverbial = !noun.predicate && /^[にで]?[はも]?$/.test(noun.tail) && links[head].head !== NO_HEAD;
    return isAdverbial && ADVERBIAL_NOUN.test(surface) ? 'adverbial' : 'relative';
  }
  if (/(し|が|けれども?|けども?|[ただ]り)$/.test(particles) || /[ただ]り$/.test(tail)) return 'coordinate';
  // Without a comma, an adjective in this form is an adverb: 声が 高く 響く.
  const isAdverb = clause.category === 'adjective' && words.at(-1)!.subpos !== '読点';
  return (isContinuative(clause) && !isAdverb) || (particles === 'で' && !clause.predicate)
    ? 'coordinate'
    : 'adverbial';
}

/** The bunsetsu that end clauses: roots and predicates, but for an adjective on its own, as in 赤い花. */
function clauseEnds(sentence: Parsed, grammar: readonly BunsetsuGrammar[]): number[] {
  const links = sentence.bunsetsu;
  const predicates = new Map(predicatesOf(sentence).map((each) => [each.index, each]));
  return grammar.flatMap(({ category, tail }, index) => {
    const { head } = links[index];
    if (links[head] === undefined || head === index) return index;
    const predicate = predicates.get(index);
    if (!predicate || endsPredicate(grammar, links, index + 1)) return [];
    // とても 高い 山 has no clause either.
    const hasMore = grammar.some((each, at) => links[at].head === index && each.category !== 'adverb');
    const isBare = /^[なにの]?[はも]?$/.test(tail) && !predicate.past;
    return category === 'adjective' && isBare && !hasMore ? [] : index;
  });
}

/** In the order of their predicates, so a clause comes after those inside it. */
export function clausesOf(sentence: Parsed): Clause[] {
  const grammar = grammarOf(sentence);
  const links = sentence.bunsetsu;
  const relations = relationsOf(grammar, links);
  const compounds = compoundParticlesOf(grammar, links);
  const phrases = phrasesOf(sentence);
  const given = wordsOf(sentence);
  const { text, starts } = offsetsOf(sentence);
  const ends = new Set(clauseEnds(sentence, grammar));

  /** The clause that a bunsetsu lies in. The count ends a faulty treebank's circle of heads. */
  function clauseAt(index: number): number {
    for (let steps = 0; steps < links.length && links[index]; steps++, index = links[index].head)
      if (ends.has(index)) return index;
    return NO_HEAD;
  }
  /** Where a bunsetsu's last conjunction starts, which belongs with what follows. */
  const cutOf = (index: number): number =>
    links[index].head > index
      ? starts[index] + spell(given[index].slice(0, grammar[index].end)).length
      : starts[index + 1];

  const parts = new Map([...ends].map((index): [number, TextSpan[]] => [index, []]));
  function addPart(owner: number, start: number, end: number): void {
    const own = parts.get(owner);
    if (!own || start === end) return;
    if (own.at(-1)?.end === start) start = own.pop()!.start;
    own.push({ start, end, text: text.slice(start, end) });
  }
  links.forEach(({ head }, index) => {
    addPart(clauseAt(index), starts[index], cutOf(index));
    addPart(clauseAt(head), cutOf(index), starts[index + 1]);
  });

  return [...ends].map((index) => {
    const { first, last, start } = phrases[index];
    const end = last === index ? cutOf(index) : phrases[index].end;
    const { head } = links[index];
    const kind = compounds[head]?.startsWith('とい') ? 'quoted' : kindOf(grammar, links, relations, index);
    const parent = head === index ? NO_HEAD : clauseAt(head);
    return {
      index,
      kind,
      head,
      parent,
      first,
      last,
      start,
      end,
      text: text.slice(start, end),
      parts: parts.get(index)!,
    };
  });
}
