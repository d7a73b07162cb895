/*
 * What the `general` features know, in a third as many: for a network that must be quick. Small facts
 * are packed into numbers below 64, each of which is its own symbol.
 */
import { NO_HEAD } from '../../../sentence/sentence.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import * as is from './words.js';
import { leanBoundaries } from './boundaries.js';
import { parallelism } from '../common/parallelism.js';
import { likeness, sameClasses, sameWords, leanBunsetsuFor, type LeanBunsetsu } from './bunsetsu.js';
import { rich } from '../rich/links.js';

const TRAITS = [
  ...['stem.lemma', 'stem.category', 'stem.usage', 'head.lemma', 'head.tag', 'head.lastCharacter'],
  ...['ending', 'tail', 'conjugation', 'shape', 'firstTag', 'next.tag', 'next.ending'],
];
export const DEPENDENT_TRAITS = [...TRAITS, 'func.tag', 'previous.ending'];
export const PAIR = [
  'gap.length',
  'gap.marks',
  'gap.particles',
  'same.classes',
  'same.words',
  'parallelism',
  'children',
  'parent',
];

/** Its kind, its brackets and stop, and whether it is the sentence's last. */
export function shapeOf({ kind, flags }: LeanBunsetsu, last: boolean): number {
  return kind | ((flags & (is.PERIOD | is.OPENING | is.CLOSING)) << 1) | (last ? 32 : 0);
}

export function traitsOf(bunsetsu: readonly LeanBunsetsu[], at: number): number[] {
  const own = bunsetsu[at];
  const last = at === bunsetsu.length - 1;
  return [
    own.stem,
    own.category,
    own.usage,
    own.head,
    own.tag,
    own.lastCharacter,
    own.ending,
    own.tail,
    own.conjugation,
    shapeOf(own, last),
    own.contentWords > 1 ? own.firstTag : ABSENT,
    last ? ABSENT : bunsetsu[at + 1].tag,
    last ? ABSENT : bunsetsu[at + 1].ending,
    own.funcTag,
    at === 0 ? 0 : bunsetsu[at - 1].ending,
  ];
}

/** 0 to 5, for 1, 2, 3, 4-5, 6-9, 10 and more. */
const distanceOf = (distance: number): number =>
  distance < 4 ? distance - 1 : distance < 6 ? 3 : distance < 10 ? 4 : 5;

/** The symbols of `PAIR`. */
export function pairOf(
  bunsetsu: readonly LeanBunsetsu[],
  { dependent, heads }: Question,
  candidate: number,
  children: boolean,
  parents: boolean,
  points = parallelism(bunsetsu, dependent, candidate, likeness),
): number[] {
  const left = bunsetsu[dependent];
  const right = bunsetsu[candidate];
  let flags = 0;
  let particles = 0;
  let predicates = 0;
  let brackets = 0;
  let echo = 0;
  let childParticles = 0;
  let childEcho = 0;
  for (let at = dependent + 1; at < candidate; at++) {
    const between = bunsetsu[at];
    const same = +(between.form === left.form);
    const child = +(heads[at] === candidate);
    flags |= between.flags;
    particles |= between.particle;
    predicates += +(between.kind > 0);
    brackets += between.brackets;
    echo |= same;
    childParticles |= between.particle & -child;
    childEcho |= same & child;
  }
  const parent = parents ? heads[candidate] : NO_HEAD;
  const balance = brackets === 0 ? 0 : brackets > 0 ? 1 : 2;
  return [
    4 * distanceOf(candidate - dependent) + Math.min(predicates, 3),
    (flags & (is.COMMA | is.PERIOD | is.OPENING)) | (echo << 3) | (balance << 4),
    particles,
    sameClasses(left, right),
    sameWords(left, right),
    Math.min(points >> 1, 12),
    children ? childParticles : ABSENT,
    (parent === NO_HEAD ? 0 : 4 * Math.min(parent - candidate, 3) + bunsetsu[parent].kind) +
      (children ? 16 * childEcho : 0),
  ];
}

function leanFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const bunsetsuOf = leanBunsetsuFor(vectorizer.lexicon);
  const asDependent = vectorizer.run('dependent', DEPENDENT_TRAITS);
  const [asCandidate, asRival] = ['candidate', 'rival'].map((role) => vectorizer.run(role, TRAITS));
  const [withCandidate, withRival] = ['candidate', 'rival'].map((role) => vectorizer.run(role, PAIR));
  const childForm = vectorizer.template('dependent.childForm');
  const [children, ownChildren, parents] = (['A', 'B', 'C'] as const).map((kind) => dynamic.includes(kind));
  return (analysis) => {
    const bunsetsu = bunsetsuOf(analysis);
    const traits = new Array<number[]>(bunsetsu.length);
    for (let at = 0; at < bunsetsu.length; at++) traits[at] = traitsOf(bunsetsu, at);
    let game: Question | undefined;
    let candidatePair: number[] = [];
    let rivalPair = candidatePair;
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      vectorizer.addPart(3 * dependent, asDependent, traits[dependent]);
      vectorizer.addPart(3 * candidate + 1, asCandidate, traits[candidate]);
      // No link is made between a dependent's games, so the last game's winner is as it was.
      const goesOn = rival !== undefined && game?.dependent === dependent && game.heads === heads;
      if (goesOn && candidate === game!.rival) candidatePair = rivalPair;
      else if (!goesOn || candidate !== game!.candidate)
        candidatePair = pairOf(bunsetsu, question, candidate, children, parents);
      vectorizer.addRun(withCandidate, candidatePair);
      if (rival === undefined) {
        for (let child = 0; ownChildren && child < dependent; child++) {
          if (heads[child] === dependent) vectorizer.add(childForm, bunsetsu[child].form);
        }
        return;
      }
      game = question;
      vectorizer.addPart(3 * rival + 2, asRival, traits[rival]);
      vectorizer.addRun(withRival, (rivalPair = pairOf(bunsetsu, question, rival, children, parents)));
    };
  };
}

/** A link from は, が, を or に with no comma is nearly always plain, so few features decide it. */
const CASE_PARTICLES = 0b11110;

function typeFeatures(vectorizer: Vectorizer): Extractor<Question> {
  const bunsetsuOf = leanBunsetsuFor(vectorizer.lexicon);
  const first = vectorizer.run('link', ['ending', 'same.classes', 'shape']);
  const rest = Int32Array.from([
    ...vectorizer.run('dependent', ['lemma', 'tag', 'category', 'tail', 'previous']),
    ...vectorizer.run('head', ['lemma', 'tag', 'category', 'ending']),
    ...vectorizer.run('link', ['brackets', 'distance', 'same.words']),
  ]);
  return (analysis) => {
    const bunsetsu = bunsetsuOf(analysis);
    return ({ dependent, candidate }) => {
      const left = bunsetsu[dependent];
      const right = bunsetsu[candidate];
      vectorizer.addRun(first, [left.ending, sameClasses(left, right), 4 * left.kind + right.kind]);
      if (left.particle & CASE_PARTICLES && !(left.flags & is.COMMA)) return;
      const points = Math.min((parallelism(bunsetsu, dependent, candidate, likeness) / 3) | 0, 6);
      vectorizer.addRun(rest, [
        left.stem,
        left.tag,
        left.category,
        left.tail,
        dependent > 0 ? bunsetsu[dependent - 1].ending : ABSENT,
        right.stem,
        right.tag,
        right.category,
        right.ending,
        (left.flags & (is.OPENING | is.CLOSING)) | ((right.flags & (is.OPENING | is.CLOSING)) >> 2),
        7 * distanceOf(candidate - dependent) + points,
        sameWords(left, right),
      ]);
    };
  };
}

export const lean: FeatureSet = {
  ...rich,
  links: leanFeatures,
  boundaries: leanBoundaries,
  types: typeFeatures,
  allNetworks: true,
  inParts: true,
  minCount: 4,
};
