/* The static features that the papers share. */
import type { BunsetsuSummary } from '../analysis.js';
import type { Encoder } from '../encoder.js';
import type { Extractor, FeatureSet, Question } from '../feature-set.js';
import type { Word } from '../lexicon.js';

/** Adds a word's surface, POS, POS with sub-POS, and conjugation form. */
export function wordWriter(encoder: Encoder, prefix: string): (word: Word) => void {
  const t = encoder.templates(prefix, ['surface', 'pos', 'tag', 'form']);
  return (word) => {
    encoder.add(t.surface, word.surface);
    encoder.add(t.pos, word.pos);
    encoder.add(t.tag, word.tag);
    if (word.conjugates) encoder.add(t.form, word.conjugationForm);
  };
}

function bunsetsuWriter(
  encoder: Encoder,
  role: string,
): (summaries: readonly BunsetsuSummary[], at: number) => void {
  const t = encoder.templates(role, ['mark', 'first', 'last']);
  const head = wordWriter(encoder, `${role}.head`);
  const func = wordWriter(encoder, `${role}.func`);
  return (summaries, at) => {
    head(summaries[at].head);
    func(summaries[at].func);
    encoder.addEach(t.mark, summaries[at].marks);
    encoder.flag(t.first, at === 0);
    encoder.flag(t.last, at === summaries.length - 1);
  };
}

function candidateWriter(
  encoder: Encoder,
  role: string,
): (summaries: readonly BunsetsuSummary[], dependent: number, candidate: number) => void {
  const t = encoder.templates(`${role}.gap`, ['distance', 'mark', 'particle']);
  const bunsetsu = bunsetsuWriter(encoder, role);
  return (summaries, dependent, candidate) => {
    bunsetsu(summaries, candidate);
    const distance = candidate - dependent;
    encoder.add(t.distance, distance === 1 ? 1 : distance < 6 ? 2 : 6);
    for (let between = dependent + 1; between < candidate; between++) {
      encoder.addEach(t.mark, summaries[between].marks);
      encoder.addEach(t.particle, summaries[between].particles);
    }
  };
}

export function standardFeatures(encoder: Encoder): Extractor<Question> {
  const writeDependent = bunsetsuWriter(encoder, 'dependent');
  const writeCandidate = candidateWriter(encoder, 'candidate');
  const writeRival = candidateWriter(encoder, 'rival');
  return ({ summaries }) =>
    ({ dependent, candidate, rival }) => {
      writeDependent(summaries, dependent);
      writeCandidate(summaries, dependent, candidate);
      if (rival !== undefined) writeRival(summaries, dependent, rival);
    };
}

/** The static features of Kudo and Matsumoto (2000). */
export const standard: FeatureSet = {
  links: standardFeatures,
  dynamic: 'none',
  reachable: false,
  minCount: 1,
  cost: () => 1,
};
