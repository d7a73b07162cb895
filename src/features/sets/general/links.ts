/*
 * The default features. They rest on readings and dictionary classes, so that treebanks of different
 * domains, with and without surfaces, teach the same things; surfaces add to them where there are any.
 * A name with `*2` repeats a feature, which gives it more weight in the kernel.
 */
import { NO_HEAD } from '../../../sentence/sentence.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import { parallelism } from '../common/parallelism.js';
import { likeness, generalBunsetsuOf, sharedKanji, type GeneralBunsetsu } from './bunsetsu.js';
import { distanceClass, rich } from '../rich/links.js';

const flag = (present: boolean): number => (present ? 1 : ABSENT);

const ROLES = ['dependent', 'candidate', 'rival'];
const TRAITS = [
  ...['head.spelling', 'head.lastCharacter', 'head.lemma', 'head.pos', 'head.tag', 'head.form'],
  ...['stem.lemma', 'stem.category', 'stem.usage', 'func.reading', 'func.tag', 'func.form', 'tail'],
  ...['conjugation', 'kind', 'polite', 'firstTag', 'firstLemma'],
  ...['first', 'previous.ending', 'last', 'next.lemma', 'next.tag', 'next.ending', 'ending', 'ending*2'],
];
/** What a bunsetsu can modify depends on its ending above all. */
const DEPENDENT_TRAITS = [...TRAITS, 'ending*3', 'func.reading*2'];

function traitsOf(bunsetsu: readonly GeneralBunsetsu[], at: number, spelt: boolean): number[] {
  const { summary, head, func, first, stem, tail, conjugation, kind, polite, ending } = bunsetsu[at];
  const next = at + 1 < bunsetsu.length ? bunsetsu[at + 1] : undefined;
  return [
    spelt ? summary.head.lemma : ABSENT,
    spelt ? summary.head.lastCharacter : ABSENT,
    head.lemma,
    summary.head.pos,
    summary.head.tag,
    summary.head.predicate && !polite ? head.conjugation : ABSENT,
    stem.lemma,
    stem.category,
    stem.usage,
    func.reading,
    summary.func.tag,
    func.conjugation,
    tail,
    conjugation,
    kind,
    flag(polite),
    summary.first.tag,
    summary.start === summary.headAt ? ABSENT : first.lemma,
    flag(at === 0),
    at === 0 ? ABSENT : bunsetsu[at - 1].ending,
    flag(!next),
    next ? next.head.lemma : ABSENT,
    next ? next.summary.head.tag : ABSENT,
    next ? next.ending : ABSENT,
    ending,
    ending,
    ending,
    func.reading,
  ];
}

/** A sentence, with what is worked out once for all its questions. */
class Context {
  readonly spelt: boolean;
  readonly traits: number[][];
  private dependent = -1;
  private readonly points: number[];
  private readonly likeness = (a: GeneralBunsetsu, b: GeneralBunsetsu): number => likeness(a, b, this.spelt);

  constructor(readonly bunsetsu: readonly GeneralBunsetsu[]) {
    this.spelt = bunsetsu.some(({ spelt }) => spelt);
    this.traits = bunsetsu.map((_, at) => traitsOf(bunsetsu, at, this.spelt));
    this.points = bunsetsu.map(() => -1);
  }

  parallelism(dependent: number, candidate: number): number {
    const { points } = this;
    if (dependent !== this.dependent) for (let at = 0; at < points.length; at++) points[at] = -1;
    this.dependent = dependent;
    if (points[candidate] < 0)
      points[candidate] = parallelism(this.bunsetsu, dependent, candidate, this.likeness);
    return points[candidate];
  }
}

type Writer = (context: Context, question: Question, at: number) => void;

function bunsetsuWriter(vectorizer: Vectorizer, role: string, names: readonly string[]): Writer {
  const run = vectorizer.run(role, names);
  const t = vectorizer.templates(role, ['mark', 'particle']);
  const place = ROLES.indexOf(role);
  return ({ bunsetsu, traits }, _, at) => {
    const key = ROLES.length * at + place;
    if (vectorizer.recallPart(key)) return;
    vectorizer.addRun(run, traits[at]);
    vectorizer.addEach(t.mark, bunsetsu[at].marks);
    vectorizer.addEach(t.particle, bunsetsu[at].summary.particles);
    vectorizer.endPart(key);
  };
}

/** What lies between the dependent and a candidate, and what the candidate has taken already. */
function gapWriter(vectorizer: Vectorizer, role: string, children: boolean): Writer {
  const t = vectorizer.templates(role, ['gap.mark', 'gap.particle', 'childForm']);
  const run = vectorizer.run(role, [
    ...['gap.distance', 'gap.predicates', 'gap.brackets', 'gap.echo'],
    ...['children.count', 'children.sameCase'],
  ]);
  return ({ bunsetsu }, { dependent, heads }, candidate) => {
    const { form } = bunsetsu[dependent].func;
    let predicates = 0;
    let brackets = 0;
    let count = 0;
    let echo = false;
    let sameCase = false;
    for (let at = dependent + 1; at < candidate; at++) {
      const { summary, func, marks } = bunsetsu[at];
      vectorizer.addEach(t['gap.mark'], marks);
      if (summary.func.particle) vectorizer.add(t['gap.particle'], func.form);
      if (summary.predicate) predicates++;
      brackets += summary.brackets;
      echo ||= func.form === form;
      if (!children || heads[at] !== candidate) continue;
      vectorizer.add(t.childForm, func.form);
      sameCase ||= func.form === form;
      count++;
    }
    vectorizer.addRun(run, [
      distanceClass(candidate - dependent),
      Math.min(predicates, 3),
      brackets === 0 ? ABSENT : Number(brackets > 0),
      flag(echo),
      children ? Math.min(count, 3) : ABSENT,
      flag(sameCase),
    ]);
  };
}

/** The two ends taken together. */
function pairWriter(vectorizer: Vectorizer, role: string): Writer {
  const same = [
    'lemma',
    'stem',
    'tag',
    'category',
    'form',
    'ending',
    'lastCharacter',
    'first',
    'numeral',
    'kanji',
  ];
  const run = vectorizer.run(role, [...same.map((name) => `same.${name}`), 'parallelism', 'caseStem']);
  return (context, { dependent }, candidate) => {
    const { bunsetsu, spelt } = context;
    const left = bunsetsu[dependent];
    const right = bunsetsu[candidate];
    vectorizer.addRun(run, [
      flag(left.head.lemma === right.head.lemma),
      flag(left.stem.lemma === right.stem.lemma),
      flag(left.summary.head.tag === right.summary.head.tag),
      flag(left.stem.category === right.stem.category),
      flag(left.func.form === right.func.form),
      flag(left.ending === right.ending),
      flag(spelt && left.summary.head.lastCharacter === right.summary.head.lastCharacter),
      flag(left.first.reading === right.first.reading),
      flag(left.numeral && right.numeral),
      sharedKanji(left, right, spelt) || ABSENT,
      Math.min(Math.floor(context.parallelism(dependent, candidate) / 3), 6),
      vectorizer.lexicon.join(left.func.form, right.stem.lemma),
    ]);
  };
}

/** A candidate's own head, and its place among the heads that the dependent could take. */
function ancestorWriter(vectorizer: Vectorizer, role: string): Writer {
  const run = vectorizer.run(role, ['parentPos', 'parentDistance', 'nearer', 'nearerOfKind', 'moreParallel']);
  return (context, { dependent, heads }, candidate) => {
    const { bunsetsu } = context;
    const points = context.parallelism(dependent, candidate);
    let nearer = 0;
    let ofKind = 0;
    let moreParallel = 0;
    for (let at = dependent + 1; at !== NO_HEAD; at = heads[at]) {
      if (at < candidate) nearer++;
      if (at < candidate && bunsetsu[at].kind > 0 === bunsetsu[candidate].kind > 0) ofKind++;
      if (context.parallelism(dependent, at) > points) moreParallel++;
    }
    const parent = heads[candidate];
    vectorizer.addRun(run, [
      parent === NO_HEAD ? ABSENT : bunsetsu[parent].summary.head.pos,
      parent === NO_HEAD ? ABSENT : Math.min(parent - candidate, 3),
      Math.min(nearer, 3),
      Math.min(ofKind, 2),
      Math.min(moreParallel, 2),
    ]);
  };
}

function candidateWriter(vectorizer: Vectorizer, role: string, dynamic: readonly DynamicKind[]): Writer {
  const bunsetsu = bunsetsuWriter(vectorizer, role, TRAITS);
  const gap = gapWriter(vectorizer, role, dynamic.includes('A'));
  const pair = pairWriter(vectorizer, role);
  const ancestors = dynamic.includes('C') ? ancestorWriter(vectorizer, role) : undefined;
  return (context, question, candidate) => {
    bunsetsu(context, question, candidate);
    gap(context, question, candidate);
    pair(context, question, candidate);
    ancestors?.(context, question, candidate);
  };
}

function generalFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const childForm = vectorizer.template('dependent.childForm');
  const lead = vectorizer.template('rival.parallelismLead');
  const writeDependent = bunsetsuWriter(vectorizer, 'dependent', DEPENDENT_TRAITS);
  const writeCandidate = candidateWriter(vectorizer, 'candidate', dynamic);
  const writeRival = candidateWriter(vectorizer, 'rival', dynamic);
  const children = dynamic.includes('B');
  return (analysis) => {
    const context = new Context(analysis.summaries.map((summary) => generalBunsetsuOf(analysis, summary)));
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      writeDependent(context, question, dependent);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) vectorizer.add(childForm, context.bunsetsu[child].func.form);
      }
      writeCandidate(context, question, candidate);
      if (rival === undefined) return;
      writeRival(context, question, rival);
      const points = context.parallelism(dependent, rival) - context.parallelism(dependent, candidate);
      vectorizer.add(lead, 2 + Math.sign(points) * (Math.abs(points) > 3 ? 2 : 1));
    };
  };
}

export const general: FeatureSet = {
  ...rich,
  links: generalFeatures,
  averaged: true,
  inParts: true,
  // More features make each kernel value larger.
  cost: (degree, algorithm) => rich.cost(degree, algorithm) / 1.32 ** degree,
};
