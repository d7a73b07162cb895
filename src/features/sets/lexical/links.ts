/*
 * The `lean` features, with more of each bunsetsu's words and of the tree around a candidate. They need more text
 * than a treebank has, so they suit a student.
 */
import { NO_HEAD } from '../../../sentence/sentence.js';
import type { Analysis } from '../../analysis.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import { parallelism } from '../common/parallelism.js';
import { leanBunsetsuFor, likeness, type LeanBunsetsu } from '../lean/bunsetsu.js';
import { DEPENDENT_TRAITS, lean, PAIR, pairOf, shapeOf, traitsOf } from '../lean/links.js';
import * as is from '../lean/words.js';
import { spellingOf } from './words.js';

const ROLES = ['dependent', 'candidate', 'rival'];
const MORE_TRAITS = [
  ...[
    'stem.spelling',
    'stem.firstCharacter',
    'stem.script',
    'stem.domain',
    'beforeStem.lemma',
    'beforeStem.tag',
  ],
  ...['firstLemma', 'form', 'beforeFunc.lemma', 'firstMark', 'lastMark', 'size', 'place'],
  ...['next.lemma', 'next.shape', 'previous.lemma', 'previous.tag', 'secondPrevious.ending'],
];
const TREE = ['rank', 'crowd', 'parent.ending', 'parent.tag', 'sibling.ending', 'sibling.tag'];

type WordOf = ReturnType<typeof is.leanWordsFor>;

function moreTraitsOf(
  { sentence, lexicon }: Analysis,
  wordOf: WordOf,
  bunsetsu: readonly LeanBunsetsu[],
  at: number,
): number[] {
  const { morphemes, lacksSurfaces } = sentence;
  const { start, end } = sentence.bunsetsu[at];
  const own = bunsetsu[at];
  let [firstMark, lastMark, func, beforeFunc] = [ABSENT, ABSENT, ABSENT, ABSENT];
  for (let index = start; index < end; index++) {
    const { flags, lemma, lastCharacter } = wordOf(morphemes[index]);
    if (flags & is.CONTENT) func = beforeFunc = ABSENT;
    else if (flags & is.FUNCTION) {
      beforeFunc = func;
      func = lemma;
    } else {
      if (firstMark === ABSENT) firstMark = lastMark;
      lastMark = lastCharacter;
    }
  }
  const stem = morphemes[own.stemAt];
  const spelling = lacksSurfaces ? undefined : spellingOf(wordOf(stem), stem, lexicon);
  const before = own.stemAt > start ? wordOf(morphemes[own.stemAt - 1]) : undefined;
  const following = bunsetsu.length - 1 - at;
  return [
    spelling ? spelling.lemma : ABSENT,
    spelling ? spelling.firstCharacter : ABSENT,
    spelling ? spelling.script : ABSENT,
    own.domain,
    before ? before.lemma : ABSENT,
    before ? before.tag : ABSENT,
    own.contentWords > 1 ? own.first : ABSENT,
    own.form,
    beforeFunc,
    firstMark,
    lastMark,
    Math.min(own.contentWords, 4) + (own.flags & is.POLITE ? 8 : 0) + (own.flags & is.NUMERAL ? 16 : 0),
    8 * Math.min(at, 3) + Math.min(following, 7),
    following > 0 ? bunsetsu[at + 1].stem : ABSENT,
    following > 0 ? shapeOf(bunsetsu[at + 1], following === 1) : ABSENT,
    at > 0 ? bunsetsu[at - 1].stem : ABSENT,
    at > 0 ? bunsetsu[at - 1].tag : ABSENT,
    at > 1 ? bunsetsu[at - 2].ending : ABSENT,
  ];
}

/** The symbols of `TREE`. `pointsFor` gives a bunsetsu's parallelism with the dependent. */
function treeOf(
  bunsetsu: readonly LeanBunsetsu[],
  { dependent, heads }: Question,
  candidate: number,
  pointsFor: (at: number) => number,
  children: boolean,
  parents: boolean,
): number[] {
  const points = pointsFor(candidate);
  const isPredicate = bunsetsu[candidate].kind > 0;
  let nearer = 0;
  let nearerOfKind = 0;
  let fartherOfKind = 0;
  let moreParallel = 0;
  for (let at = dependent + 1; parents && at !== NO_HEAD; at = heads[at]) {
    const ofKind = +(bunsetsu[at].kind > 0 === isPredicate);
    if (at < candidate) {
      nearer++;
      nearerOfKind += ofKind;
    } else if (at > candidate) fartherOfKind += ofKind;
    moreParallel += +(pointsFor(at) > points);
  }
  let sibling: LeanBunsetsu | undefined;
  let siblings = 0;
  let commas = 0;
  for (let at = candidate - 1; at > dependent; at--) {
    commas += bunsetsu[at].flags & is.COMMA;
    if (!children || heads[at] !== candidate) continue;
    sibling = bunsetsu[at];
    siblings++;
  }
  const parent = parents && heads[candidate] !== NO_HEAD ? bunsetsu[heads[candidate]] : undefined;
  return [
    9 * Math.min(nearer, 3) + 3 * Math.min(nearerOfKind, 2) + Math.min(moreParallel, 2),
    16 * Math.min(fartherOfKind, 3) + 4 * Math.min(siblings, 3) + Math.min(commas, 3),
    parent ? parent.ending : ABSENT,
    parent ? parent.tag : ABSENT,
    sibling ? sibling.ending : ABSENT,
    sibling ? sibling.tag : ABSENT,
  ];
}

function lexicalFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const [bunsetsuOf, wordOf] = [leanBunsetsuFor(vectorizer.lexicon), is.leanWordsFor(vectorizer.lexicon)];
  const runs = ROLES.map((role) => ({
    traits: vectorizer.run(role, DEPENDENT_TRAITS),
    moreTraits: vectorizer.run(role, MORE_TRAITS),
    pair: vectorizer.run(role, PAIR),
    tree: vectorizer.run(role, TREE),
    child: vectorizer.template(`${role}.childEnding`),
  }));
  const [children, ownChildren, parents] = (['A', 'B', 'C'] as const).map((kind) => dynamic.includes(kind));
  return (analysis) => {
    const bunsetsu = bunsetsuOf(analysis);
    const traits = bunsetsu.map((_, at) => traitsOf(bunsetsu, at));
    const moreTraits = bunsetsu.map((_, at) => moreTraitsOf(analysis, wordOf, bunsetsu, at));
    /** For each bunsetsu: the dependent that it was last compared with, and their parallelism. */
    const compared = bunsetsu.map(() => NO_HEAD);
    const points = compared.slice();
    let dependent = 0;
    function pointsFor(at: number): number {
      if (compared[at] !== dependent) points[at] = parallelism(bunsetsu, dependent, at, likeness);
      compared[at] = dependent;
      return points[at];
    }
    function writeBunsetsu(at: number, role: number): void {
      const key = ROLES.length * at + role;
      if (vectorizer.recallPart(key)) return;
      vectorizer.addRun(runs[role].traits, traits[at]);
      vectorizer.addRun(runs[role].moreTraits, moreTraits[at]);
      vectorizer.endPart(key);
    }
    function writeChildren(heads: readonly number[], from: number, head: number, role: number): void {
      for (let at = from; at < head; at++)
        if (heads[at] === head) vectorizer.add(runs[role].child, bunsetsu[at].ending);
    }
    function writeCandidate(question: Question, at: number, role: number): void {
      writeBunsetsu(at, role);
      vectorizer.addRun(runs[role].pair, pairOf(bunsetsu, question, at, children, parents, pointsFor(at)));
      vectorizer.addRun(runs[role].tree, treeOf(bunsetsu, question, at, pointsFor, children, parents));
      if (children) writeChildren(question.heads, dependent + 1, at, role);
    }
    return (question) => {
      ({ dependent } = question);
      writeBunsetsu(dependent, 0);
      if (ownChildren) writeChildren(question.heads, 0, dependent, 0);
      writeCandidate(question, question.candidate, 1);
      if (question.rival !== undefined) writeCandidate(question, question.rival, 2);
    };
  };
}

export const lexical: FeatureSet = { ...lean, links: lexicalFeatures, minCount: 3 };
