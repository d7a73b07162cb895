/*
 * What the `general` features know, in a third as many: for a network that must be quick. Small facts
 * are packed into numbers below 64, each of which is its own symbol.
 */
import { NO_HEAD } from '../../sentence/sentence.js';
import { ABSENT, type Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';
import * as is from '../gists.js';
import { parallelism, sameClasses, sameWords, sketcherFor, type Sketch } from '../sketches.js';
import { rich } from './rich.js';

const TRAITS = [
  ...['stem.lemma', 'stem.category', 'stem.usage', 'head.lemma', 'head.tag', 'head.lastCharacter'],
  ...['func.tag', 'ending', 'tail', 'conjugation', 'shape', 'marks', 'firstTag', 'firstLemma'],
  ...['previous.ending', 'next.lemma', 'next.tag', 'next.ending'],
];
const PAIR = [
  ...['gap.length', 'gap.marks', 'gap.particles', 'same.classes', 'same.words', 'parallelism'],
  ...['children.particles', 'children.count', 'parent', 'nearer'],
];

const marksOf = ({ flags }: Sketch): number =>
  flags & is.MARKS ? (flags & is.MARKS) | (flags & is.QUOTATION_MARK ? 16 : 0) : ABSENT;

function traitsOf(sketches: readonly Sketch[], at: number): number[] {
  const own = sketches[at];
  const last = at === sketches.length - 1;
  const compound = own.contentWords > 1;
  return [
    own.stem,
    own.category,
    own.usage,
    own.head,
    own.tag,
    own.lastCharacter,
    own.funcTag,
    own.ending,
    own.tail,
    own.conjugation,
    own.kind | (own.flags & is.POLITE ? 4 : 0) | (at === 0 ? 8 : 0) | (last ? 16 : 0),
    marksOf(own),
    compound ? own.firstTag : ABSENT,
    compound ? own.first : ABSENT,
    at === 0 ? ABSENT : sketches[at - 1].ending,
    last ? ABSENT : sketches[at + 1].stem,
    last ? ABSENT : sketches[at + 1].tag,
    last ? ABSENT : sketches[at + 1].ending,
  ];
}

/** 0 to 5, for 1, 2, 3, 4-5, 6-9, 10 and more. */
const distanceOf = (distance: number): number =>
  distance < 4 ? distance - 1 : distance < 6 ? 3 : distance < 10 ? 4 : 5;

const parallelismClass = (points: number): number => Math.min((points / 3) | 0, 6);

/** A sentence, with what is worked out once for all its questions. */
class Context {
  readonly traits: number[][];
  private dependent = -1;
  private readonly points: number[];

  constructor(
    readonly sketches: readonly Sketch[],
    private readonly children: boolean,
    private readonly ancestors: boolean,
  ) {
    this.traits = new Array<number[]>(sketches.length);
    this.points = new Array<number>(sketches.length);
    for (let at = 0; at < sketches.length; at++) this.traits[at] = traitsOf(sketches, at);
  }

  parallelism(dependent: number, candidate: number): number {
    const { points } = this;
    if (dependent !== this.dependent) for (let at = dependent; at < points.length; at++) points[at] = -1;
    this.dependent = dependent;
    if (points[candidate] < 0) points[candidate] = parallelism(this.sketches, dependent, candidate);
    return points[candidate];
  }

  /** The symbols of `PAIR`. */
  pair({ dependent, heads }: Question, candidate: number): number[] {
    const { sketches, children, ancestors } = this;
    const left = sketches[dependent];
    const right = sketches[candidate];
    let flags = 0;
    let particles = 0;
    let predicates = 0;
    let brackets = 0;
    let echo = 0;
    let childParticles = 0;
    let childCount = 0;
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
      childCount += child;
      childEcho |= same & child;
    }
    const points = this.parallelism(dependent, candidate);
    let nearer = 0;
    let ofKind = 0;
    let moreParallel = 0;
    for (let at = dependent + 1; ancestors && at !== NO_HEAD; at = heads[at]) {
      nearer += +(at < candidate);
      ofKind += +(at < candidate) & +(sketches[at].kind > 0 === right.kind > 0);
      moreParallel += +(this.parallelism(dependent, at) > points);
    }
    const parent = ancestors ? heads[candidate] : NO_HEAD;
    const balance = brackets === 0 ? 0 : brackets > 0 ? 1 : 2;
    return [
      4 * distanceOf(candidate - dependent) + Math.min(predicates, 3),
      (flags & (is.COMMA | is.PERIOD)) | (flags & is.OPENING) | (echo << 3) | (balance << 4),
      particles || ABSENT,
      sameClasses(left, right),
      sameWords(left, right) || ABSENT,
      3 * parallelismClass(points) + Math.min(moreParallel, 2),
      children && childParticles ? childParticles : ABSENT,
      children && childCount ? 2 * Math.min(childCount, 3) + childEcho : ABSENT,
      parent === NO_HEAD ? ABSENT : 4 * Math.min(parent - candidate, 3) + sketches[parent].kind,
      nearer ? 3 * Math.min(nearer, 3) + Math.min(ofKind, 2) : ABSENT,
    ];
  }
}

function leanFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const sketch = sketcherFor(encoder.lexicon);
  const [asDependent, asCandidate, asRival] = ['dependent', 'candidate', 'rival'].map((role) =>
    encoder.run(role, TRAITS),
  );
  const [withCandidate, withRival] = ['candidate', 'rival'].map((role) => encoder.run(role, PAIR));
  const childForm = encoder.template('dependent.childForm');
  const lead = encoder.run('rival', ['parallelismLead']);
  const [children, ownChildren, ancestors] = (['A', 'B', 'C'] as const).map((kind) => dynamic.includes(kind));
  return (analysis) => {
    const context = new Context(sketch(analysis), children, ancestors);
    const { sketches, traits } = context;
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      encoder.addPart(3 * dependent, asDependent, traits[dependent]);
      encoder.addPart(3 * candidate + 1, asCandidate, traits[candidate]);
      encoder.addRun(withCandidate, context.pair(question, candidate));
      if (rival === undefined) {
        for (let child = 0; ownChildren && child < dependent; child++) {
          if (heads[child] === dependent) encoder.add(childForm, sketches[child].form);
        }
        return;
      }
      encoder.addPart(3 * rival + 2, asRival, traits[rival]);
      encoder.addRun(withRival, context.pair(question, rival));
      const points = context.parallelism(dependent, rival) - context.parallelism(dependent, candidate);
      encoder.addRun(lead, [points > 3 ? 4 : points > 0 ? 3 : points === 0 ? 2 : points < -3 ? 0 : 1]);
    };
  };
}

function typeFeatures(encoder: Encoder): Extractor<Question> {
  const sketch = sketcherFor(encoder.lexicon);
  const run = Int32Array.from([
    ...encoder.run('dependent', ['lemma', 'tag', 'category', 'ending', 'tail', 'marks', 'previous']),
    ...encoder.run('head', ['lemma', 'tag', 'category', 'ending', 'marks']),
    ...encoder.run('link', ['shape', 'distance', 'same.classes', 'same.words']),
  ]);
  return (analysis) => {
    const sketches = sketch(analysis);
    return ({ dependent, candidate }) => {
      const left = sketches[dependent];
      const right = sketches[candidate];
      encoder.addRun(run, [
        left.stem,
        left.tag,
        left.category,
        left.ending,
        left.tail,
        marksOf(left),
        dependent > 0 ? sketches[dependent - 1].ending : ABSENT,
        right.stem,
        right.tag,
        right.category,
        right.ending,
        marksOf(right),
        4 * left.kind + right.kind,
        7 * distanceOf(candidate - dependent) + parallelismClass(parallelism(sketches, dependent, candidate)),
        sameClasses(left, right),
        sameWords(left, right) || ABSENT,
      ]);
    };
  };
}

export const lean: FeatureSet = { ...rich, links: leanFeatures, types: typeFeatures, minCount: 4 };
