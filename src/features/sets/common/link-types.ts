/* The features that tell a link's type. */
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor, Question } from '../../feature-set.js';
import { distanceClass, likenessWriter } from '../rich/links.js';

/** For the type of a link in a finished tree. Few, because every link of every parse pays for them. */
export function linkTypeFeatures(vectorizer: Vectorizer): Extractor<Question> {
  const names = ['lemma', 'tag', 'script', 'funcTag', 'tail', 'ending', 'predicate'];
  const ends = [vectorizer.run('dependent', names), vectorizer.run('head', names)];
  const t = vectorizer.templates('link', ['distance', 'previous', 'sibling', 'mark']);
  const likeness = likenessWriter(vectorizer, 'link');
  return ({ summaries }) =>
    ({ dependent, candidate, heads }) => {
      for (let side = 0; side < 2; side++) {
        const { head, func, tail, ending, predicate } = summaries[side === 0 ? dependent : candidate];
        vectorizer.addRun(ends[side], [
          head.lemma,
          head.tag,
          head.script,
          func.tag,
          tail,
          ending,
          predicate ? 1 : ABSENT,
        ]);
      }
      likeness(summaries[dependent], summaries[candidate]);
      vectorizer.addEach(t.mark, summaries[dependent].marks);
      vectorizer.add(t.distance, distanceClass(candidate - dependent));
      if (dependent > 0) vectorizer.add(t.previous, summaries[dependent - 1].ending);
      for (let sibling = dependent + 1; sibling < candidate; sibling++) {
        if (heads[sibling] === candidate) vectorizer.add(t.sibling, summaries[sibling].func.functionalForm);
      }
    };
}
