/* The features that tell a link's type. */
import { ABSENT, type Encoder } from './encoder.js';
import type { Extractor, Question } from './feature-set.js';
import { distanceClass, likenessWriter } from './sets/rich.js';

/** For the type of a link in a finished tree. Few, because every link of every parse pays for them. */
export function linkTypeFeatures(encoder: Encoder): Extractor<Question> {
  const names = ['lemma', 'tag', 'script', 'funcTag', 'tail', 'ending', 'predicate'];
  const ends = [encoder.run('dependent', names), encoder.run('head', names)];
  const t = encoder.templates('link', ['distance', 'previous', 'sibling', 'mark']);
  const likeness = likenessWriter(encoder, 'link');
  return ({ summaries }) =>
    ({ dependent, candidate, heads }) => {
      for (let side = 0; side < 2; side++) {
        const { head, func, tail, ending, predicate } = summaries[side === 0 ? dependent : candidate];
        encoder.addRun(ends[side], [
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
      encoder.addEach(t.mark, summaries[dependent].marks);
      encoder.add(t.distance, distanceClass(candidate - dependent));
      if (dependent > 0) encoder.add(t.previous, summaries[dependent - 1].ending);
      for (let sibling = dependent + 1; sibling < candidate; sibling++) {
        if (heads[sibling] === candidate) encoder.add(t.sibling, summaries[sibling].func.functionalForm);
      }
    };
}
