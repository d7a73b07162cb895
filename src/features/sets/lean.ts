/*
 * What the `general` features know, in a third as many: for a network that must be quick. Small facts
 * are packed into numbers below 64, each of which is its own symbol.
 */
import { NO_HEAD } from '../../sentence/sentence.js';
import { ABSENT, type Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';
import * as is from '../gists.js';
import { leanBoundaries } from '../lean-boundaries.js';
import { parallelism, sameClasses, sameWords, sketcherFor, type Sketch } from '../sketches.js';
import { rich } from './rich.js';

const TRAITS = [
  ...['stem.lemma', 'stem.category', 'stem.usage', 'head.lemma', 'head.tag', 'head.lastCharacter'],
  ...['ending', 'tail', 'conjugation', 'shape', 'firstTag', 'next.tag', 'next.ending'],
];
const DEPENDENT_TRAITS = [...TRAITS, 'func.tag', 'previous.ending'];
const PAIR = [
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
function shapeOf({ kind, flags }: Sketch, last: boolean): number {
  return kind | ((flags & (is.PERIOD | is.OPENING | is.CLOSING)) << 1) | (last ? 32 : 0);
}

function traitsOf(sketches: readonly Sketch[], at: number): number[] {
  const own = sketches[at];
  const last = at === sketches.length - 1;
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
    last ? ABSENT : sketches[at + 1].tag,
    last ? ABSENT : sketches[at + 1].ending,
    own.funcTag,
    at === 0 ? 0 : sketches[at - 1].ending,
  ];
}

/** 0 to 5, for 1, 2, 3, 4-5, 6-9, 10 and more. */
const distanceOf = (distance: number): number =>
  distance < 4 ? distance - 1 : distance < 6 ? 3 : distance < 10 ? 4 : 5;

/** The symbols of `PAIR`. */
function pairOf(
  sketches: readonly Sketch[],
  { dependent, heads }: Question,
  candidate: number,
  children: boolean,
  parents: boolean,
): number[] {
  const left = sketches[dependent];
  const right = sketches[candidate];
  let flags = 0;
  let particles = 0;
  let predicates = 0;
  let brackets = 0;
  let echo = 0;
  let childParticles = 0;
  let childEcho = 0;
  for (let at = dependent + 1; at < candidate; at++) {
    const between = sketches[at];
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
    Math.min(parallelism(sketches, dependent, candidate) >> 1, 12),
    children ? childParticles : ABSENT,
    (parent === NO_HEAD ? 0 : 4 * Math.min(parent - candidate, 3) + sketches[parent].kind) +
      (children ? 16 * childEcho : 0),
  ];
}

function leanFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const sketch = sketcherFor(encoder.lexicon);
  const asDependent = encoder.run('dependent', DEPENDENT_TRAITS);
  const [asCandidate, asRival] = ['candidate', 'rival'].map((role) => encoder.run(role, TRAITS));
  const [withCandidate, withRival] = ['candidate', 'rival'].map((role) => encoder.run(role, PAIR));
  const childForm = encoder.template('dependent.childForm');
  const [children, ownChildren, parents] = (['A', 'B', 'C'] as const).map((kind) => dynamic.includes(kind));
  return (analysis) => {
    const sketches = sketch(analysis);
    const traits = new Array<number[]>(sketches.length);
    for (let at = 0; at < sketches.length; at++) traits[at] = traitsOf(sketches, at);
    let game: Question | undefined;
    let candidatePair: number[] = [];
    let rivalPair = candidatePair;
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      encoder.addPart(3 * dependent, asDependent, traits[dependent]);
      encoder.addPart(3 * candidate + 1, asCandidate, traits[candidate]);
      // No link is made between a dependent's games, so the last game's winner is as it was.
      const goesOn = rival !== undefined && game?.dependent === dependent && game.heads === heads;
      if (goesOn && candidate === game!.rival) candidatePair = rivalPair;
      else if (!goesOn || candidate !== game!.candidate)
        candidatePair = pairOf(sketches, question, candidate, children, parents);
      encoder.addRun(withCandidate, candidatePair);
      if (rival === undefined) {
        for (let child = 0; ownChildren && child < dependent; child++) {
          if (heads[child] === dependent) encoder.add(childForm, sketches[child].form);
        }
        return;
      }
      game = question;
      encoder.addPart(3 * rival + 2, asRival, traits[rival]);
      encoder.addRun(withRival, (rivalPair = pairOf(sketches, question, rival, children, parents)));
    };
  };
}

/** A link from は, が, を or に with no comma is nearly always plain, so few features decide it. */
const CASE_PARTICLES = 0b11110;

function typeFeatures(encoder: Encoder): Extractor<Question> {
  const sketch = sketcherFor(encoder.lexicon);
  const first = encoder.run('link', ['ending', 'same.classes', 'shape']);
  const rest = Int32Array.from([
    ...encoder.run('dependent', ['lemma', 'tag', 'category', 'tail', 'previous']),
    ...encoder.run('head', ['lemma', 'tag', 'category', 'ending']),
    ...encoder.run('link', ['brackets', 'distance', 'same.words']),
  ]);
  return (analysis) => {
    const sketches = sketch(analysis);
    return ({ dependent, candidate }) => {
      const left = sketches[dependent];
      const right = sketches[candidate];
      encoder.addRun(first, [left.ending, sameClasses(left, right), 4 * left.kind + right.kind]);
      if (left.particle & CASE_PARTICLES && !(left.flags & is.COMMA)) return;
      const points = Math.min((parallelism(sketches, dependent, candidate) / 3) | 0, 6);
      encoder.addRun(rest, [
        left.stem,
        left.tag,
        left.category,
        left.tail,
        dependent > 0 ? sketches[dependent - 1].ending : ABSENT,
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
