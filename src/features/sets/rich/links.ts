/* Our features for one domain with surfaces. Stored models depend on each template's meaning. */
import { NO_HEAD } from '../../../sentence/sentence.js';
import type { BunsetsuSummary } from '../../analysis.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';

type Summaries = readonly BunsetsuSummary[];
/** `TRAITS` of each bunsetsu, worked out once for a sentence. */
type Traits = readonly (readonly number[])[];
type CandidateWriter = (summaries: Summaries, traits: Traits, question: Question, candidate: number) => void;

/** 1, 2, 3, 4-5, 6-9, 10 and more. */
export function distanceClass(distance: number): number {
  return distance < 4 ? distance : distance < 6 ? 4 : distance < 10 ? 6 : 10;
}

const TRAITS = [
  ...['head.lemma', 'head.pos', 'head.tag', 'head.lastCharacter', 'head.form'],
  ...['func.surface', 'func.tag', 'func.form', 'func.tail', 'ending', 'firstTag', 'firstLemma'],
  ...['first', 'previous.ending', 'last', 'next.lemma', 'next.tag', 'next.ending'],
];

function traitsOf(
  { head, func, first, tail, ending }: BunsetsuSummary,
  at: number,
  summaries: Summaries,
): number[] {
  const next = at + 1 < summaries.length ? summaries[at + 1] : undefined;
  return [
    head.lemma,
    head.pos,
    head.tag,
    head.lastCharacter,
    head.predicate ? head.conjugationForm : ABSENT,
    func.surface,
    func.tag,
    func.conjugationForm,
    tail,
    ending,
    first.tag,
    first === head ? ABSENT : first.lemma,
    at === 0 ? 1 : ABSENT,
    at === 0 ? ABSENT : summaries[at - 1].ending,
    next ? ABSENT : 1,
    next ? next.head.lemma : ABSENT,
    next ? next.head.tag : ABSENT,
    next ? next.ending : ABSENT,
  ];
}

function bunsetsuWriter(
  vectorizer: Vectorizer,
  role: string,
): (summary: BunsetsuSummary, traits: readonly number[]) => void {
  const run = vectorizer.run(role, TRAITS);
  const t = vectorizer.templates(role, ['mark', 'particle']);
  return ({ marks, particles }, traits) => {
    vectorizer.addRun(run, traits);
    vectorizer.addEach(t.mark, marks);
    vectorizer.addEach(t.particle, particles);
  };
}

/** Conjuncts resemble each other. */
export function likenessWriter(
  vectorizer: Vectorizer,
  role: string,
): (left: BunsetsuSummary, right: BunsetsuSummary) => void {
  const t = vectorizer.templates(`${role}.same`, ['lemma', 'tag', 'form', 'lastCharacter', 'first']);
  return (left, right) => {
    vectorizer.flag(t.lemma, left.head.lemma === right.head.lemma);
    vectorizer.flag(t.tag, left.head.tag === right.head.tag);
    vectorizer.flag(t.form, left.func.functionalForm === right.func.functionalForm);
    vectorizer.flag(t.lastCharacter, left.head.lastCharacter === right.head.lastCharacter);
    vectorizer.flag(t.first, left.first.surface === right.first.surface);
  };
}

function gapWriter(
  vectorizer: Vectorizer,
  role: string,
): (summaries: Summaries, dependent: number, candidate: number) => void {
  const t = vectorizer.templates(`${role}.gap`, [
    'distance',
    'mark',
    'particle',
    'predicates',
    'brackets',
    'echo',
  ]);
  return (summaries, dependent, candidate) => {
    const { functionalForm } = summaries[dependent].func;
    let predicates = 0;
    let brackets = 0;
    let echo = false;
    for (let at = dependent + 1; at < candidate; at++) {
      const between = summaries[at];
      vectorizer.addEach(t.mark, between.marks);
      if (between.func.particle) vectorizer.add(t.particle, between.func.surface);
      if (between.predicate) predicates++;
      brackets += between.brackets;
      echo ||= between.func.functionalForm === functionalForm;
    }
    vectorizer.add(t.distance, distanceClass(candidate - dependent));
    vectorizer.add(t.predicates, Math.min(predicates, 3));
    if (brackets !== 0) vectorizer.add(t.brackets, Number(brackets > 0));
    vectorizer.flag(t.echo, echo);
  };
}

function candidateWriter(
  vectorizer: Vectorizer,
  role: string,
  dynamic: readonly DynamicKind[],
): CandidateWriter {
  const t = vectorizer.templates(role, ['childForm', 'parentPos', 'parentDistance']);
  const bunsetsu = bunsetsuWriter(vectorizer, role);
  const gap = gapWriter(vectorizer, role);
  const likeness = likenessWriter(vectorizer, role);
  const [children, parent] = [dynamic.includes('A'), dynamic.includes('C')];
  return (summaries, traits, { dependent, heads }, candidate) => {
    bunsetsu(summaries[candidate], traits[candidate]);
    gap(summaries, dependent, candidate);
    likeness(summaries[dependent], summaries[candidate]);
    for (let child = dependent + 1; children && child < candidate; child++) {
      if (heads[child] === candidate) vectorizer.add(t.childForm, summaries[child].func.functionalForm);
    }
    if (parent && heads[candidate] !== NO_HEAD) {
      vectorizer.add(t.parentPos, summaries[heads[candidate]].head.pos);
      vectorizer.add(t.parentDistance, Math.min(heads[candidate] - candidate, 3));
    }
  };
}

function richFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const childForm = vectorizer.template('dependent.childForm');
  const writeDependent = bunsetsuWriter(vectorizer, 'dependent');
  const writeCandidate = candidateWriter(vectorizer, 'candidate', dynamic);
  const writeRival = candidateWriter(vectorizer, 'rival', dynamic);
  const children = dynamic.includes('B');
  return ({ summaries }) => {
    const traits = summaries.map(traitsOf);
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      writeDependent(summaries[dependent], traits[dependent]);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) vectorizer.add(childForm, summaries[child].func.functionalForm);
      }
      writeCandidate(summaries, traits, question, candidate);
      if (rival !== undefined) writeRival(summaries, traits, question, rival);
    };
  };
}

const COSTS = [0.03, 5e-4, 1e-5, 3e-7];

export const rich: FeatureSet = {
  links: richFeatures,
  dynamic: 'all',
  reachable: true,
  minCount: 2,
  // A pair has fewer features than a game, so its kernel values are smaller and its α larger.
  cost: (degree, algorithm) =>
    COSTS[degree - 1] * (algorithm === 'tournament' ? 1 : [1, 2, 3, 5][degree - 1]),
};
