/* The static features that the papers share. */
import type { BunsetsuSummary } from '../../analysis.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor, FeatureSet, Question } from '../../feature-set.js';
import type { Word } from '../../words/lexicon.js';

/** Adds a word's surface, POS, POS with sub-POS, and conjugation form. */
export function wordWriter(vectorizer: Vectorizer, prefix: string): (word: Word) => void {
  const t = vectorizer.templates(prefix, ['surface', 'pos', 'tag', 'form']);
  return (word) => {
    vectorizer.add(t.surface, word.surface);
    vectorizer.add(t.pos, word.pos);
    vectorizer.add(t.tag, word.tag);
    if (word.conjugates) vectorizer.add(t.form, word.conjugationForm);
  };
}

function bunsetsuWriter(
  vectorizer: Vectorizer,
  role: string,
): (summaries: readonly BunsetsuSummary[], at: number) => void {
  const t = vectorizer.templates(role, ['mark', 'first', 'last']);
  const head = wordWriter(vectorizer, `${role}.head`);
  const func = wordWriter(vectorizer, `${role}.func`);
  return (summaries, at) => {
    head(summaries[at].head);
    func(summaries[at].func);
    vectorizer.addEach(t.mark, summaries[at].marks);
    vectorizer.flag(t.first, at === 0);
    vectorizer.flag(t.last, at === summaries.length - 1);
  };
}

function candidateWriter(
  vectorizer: Vectorizer,
  role: string,
): (summaries: readonly BunsetsuSummary[], dependent: number, candidate: number) => void {
  const t = vectorizer.templates(`${role}.gap`, ['distance', 'mark', 'particle']);
  const bunsetsu = bunsetsuWriter(vectorizer, role);
  return (summaries, dependent, candidate) => {
    bunsetsu(summaries, candidate);
    const distance = candidate - dependent;
    vectorizer.add(t.distance, distance === 1 ? 1 : distance < 6 ? 2 : 6);
    for (let between = dependent + 1; between < candidate; between++) {
      vectorizer.addEach(t.mark, summaries[between].marks);
      vectorizer.addEach(t.particle, summaries[between].particles);
    }
  };
}

export function standardFeatures(vectorizer: Vectorizer): Extractor<Question> {
  const writeDependent = bunsetsuWriter(vectorizer, 'dependent');
  const writeCandidate = candidateWriter(vectorizer, 'candidate');
  const writeRival = candidateWriter(vectorizer, 'rival');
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
