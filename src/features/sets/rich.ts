import { NO_HEAD } from '../../treebank/sentence.js';
import type { Profile } from '../analysis.js';
import type { Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';

type Profiles = readonly Profile[];
type CandidateWriter = (
  profiles: Profiles,
  dependent: number,
  candidate: number,
  heads: readonly number[],
) => void;

/** 1, 2, 3, 4-5, 6-9, 10 and more. */
export function distanceClass(distance: number): number {
  return distance < 4 ? distance : distance < 6 ? 4 : distance < 10 ? 6 : 10;
}

function bunsetsuWriter(encoder: Encoder, role: string): (profiles: Profiles, at: number) => void {
  const head = encoder.templates(`${role}.head`, ['lemma', 'pos', 'tag', 'form', 'lastCharacter']);
  const func = encoder.templates(`${role}.func`, ['surface', 'tag', 'form', 'tail']);
  const t = encoder.templates(role, ['mark', 'particle', 'ending', 'edge', 'firstTag', 'firstLemma']);
  const next = encoder.templates(`${role}.next`, ['lemma', 'tag', 'ending']);
  const previous = encoder.template(`${role}.previous.ending`);
  return (profiles, at) => {
    const profile = profiles[at];
    encoder.add(head.lemma, profile.head.lemma);
    encoder.add(head.pos, profile.head.pos);
    encoder.add(head.tag, profile.head.tag);
    encoder.add(head.lastCharacter, profile.head.lastCharacter);
    if (profile.head.predicate) encoder.add(head.form, profile.head.conjugationForm);
    encoder.add(func.surface, profile.func.surface);
    encoder.add(func.tag, profile.func.tag);
    encoder.add(func.form, profile.func.conjugationForm);
    encoder.add(func.tail, profile.tail);
    encoder.addEach(t.mark, profile.marks);
    encoder.addEach(t.particle, profile.particles);
    encoder.add(t.ending, profile.ending);
    encoder.add(t.firstTag, profile.first.tag);
    if (profile.first !== profile.head) encoder.add(t.firstLemma, profile.first.lemma);
    if (at === 0) encoder.add(t.edge, 0);
    else encoder.add(previous, profiles[at - 1].ending);
    if (at === profiles.length - 1) return encoder.add(t.edge, 1);
    encoder.add(next.lemma, profiles[at + 1].head.lemma);
    encoder.add(next.tag, profiles[at + 1].head.tag);
    encoder.add(next.ending, profiles[at + 1].ending);
  };
}

/** Conjuncts resemble each other. */
export function likenessWriter(encoder: Encoder, role: string): (left: Profile, right: Profile) => void {
  const t = encoder.templates(`${role}.same`, ['lemma', 'tag', 'form', 'lastCharacter', 'first']);
  return (left, right) => {
    encoder.flag(t.lemma, left.head.lemma === right.head.lemma);
    encoder.flag(t.tag, left.head.tag === right.head.tag);
    encoder.flag(t.form, left.func.functionalForm === right.func.functionalForm);
    encoder.flag(t.lastCharacter, left.head.lastCharacter === right.head.lastCharacter);
    encoder.flag(t.first, left.first.surface === right.first.surface);
  };
}

function gapWriter(encoder: Encoder, role: string): CandidateWriter {
  const t = encoder.templates(`${role}.gap`, [
    'distance',
    'mark',
    'particle',
    'predicates',
    'brackets',
    'echo',
  ]);
  return (profiles, dependent, candidate) => {
    const { functionalForm } = profiles[dependent].func;
    let predicates = 0;
    let brackets = 0;
    let echo = false;
    for (let at = dependent + 1; at < candidate; at++) {
      const between = profiles[at];
      encoder.addEach(t.mark, between.marks);
      if (between.func.particle) encoder.add(t.particle, between.func.surface);
      if (between.predicate) predicates++;
      brackets += between.brackets;
      echo ||= between.func.functionalForm === functionalForm;
    }
    encoder.add(t.distance, distanceClass(candidate - dependent));
    encoder.add(t.predicates, Math.min(predicates, 3));
    if (brackets !== 0) encoder.add(t.brackets, Number(brackets > 0));
    encoder.flag(t.echo, echo);
  };
}

function candidateWriter(encoder: Encoder, role: string, dynamic: readonly DynamicKind[]): CandidateWriter {
  const t = encoder.templates(role, ['childForm', 'parentPos', 'parentDistance']);
  const bunsetsu = bunsetsuWriter(encoder, role);
  const gap = gapWriter(encoder, role);
  const likeness = likenessWriter(encoder, role);
  const [children, parent] = [dynamic.includes('A'), dynamic.includes('C')];
  return (profiles, dependent, candidate, heads) => {
    bunsetsu(profiles, candidate);
    gap(profiles, dependent, candidate, heads);
    likeness(profiles[dependent], profiles[candidate]);
    for (let child = dependent + 1; children && child < candidate; child++) {
      if (heads[child] === candidate) encoder.add(t.childForm, profiles[child].func.functionalForm);
    }
    if (parent && heads[candidate] !== NO_HEAD) {
      encoder.add(t.parentPos, profiles[heads[candidate]].head.pos);
      encoder.add(t.parentDistance, Math.min(heads[candidate] - candidate, 3));
    }
  };
}

function richFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const childForm = encoder.template('dependent.childForm');
  const writeDependent = bunsetsuWriter(encoder, 'dependent');
  const writeCandidate = candidateWriter(encoder, 'candidate', dynamic);
  const writeRival = candidateWriter(encoder, 'rival', dynamic);
  const children = dynamic.includes('B');
  return ({ profiles }) =>
    ({ dependent, candidate, rival, heads }) => {
      writeDependent(profiles, dependent);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) encoder.add(childForm, profiles[child].func.functionalForm);
      }
      writeCandidate(profiles, dependent, candidate, heads);
      if (rival !== undefined) writeRival(profiles, dependent, rival, heads);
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
