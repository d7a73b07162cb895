import type { Encoder } from './encoder.js';
import type { Extractor, Question } from './feature-set.js';
import { distanceClass, likenessWriter } from './sets/rich.js';

/** For the type of a link in a finished tree. Few, because every link of every parse pays for them. */
export function linkTypeFeatures(encoder: Encoder): Extractor<Question> {
  const names = ['lemma', 'tag', 'script', 'funcTag', 'tail', 'ending', 'predicate'] as const;
  const ends = [encoder.templates('dependent', names), encoder.templates('head', names)];
  const t = encoder.templates('link', ['distance', 'previous', 'sibling', 'mark']);
  const likeness = likenessWriter(encoder, 'link');
  return ({ profiles }) =>
    ({ dependent, candidate, heads }) => {
      for (let side = 0; side < 2; side++) {
        const end = ends[side];
        const profile = profiles[side === 0 ? dependent : candidate];
        encoder.add(end.lemma, profile.head.lemma);
        encoder.add(end.tag, profile.head.tag);
        encoder.add(end.script, profile.head.script);
        encoder.add(end.funcTag, profile.func.tag);
        encoder.add(end.tail, profile.tail);
        encoder.add(end.ending, profile.ending);
        encoder.flag(end.predicate, profile.predicate);
      }
      likeness(profiles[dependent], profiles[candidate]);
      encoder.addEach(t.mark, profiles[dependent].marks);
      encoder.add(t.distance, distanceClass(candidate - dependent));
      if (dependent > 0) encoder.add(t.previous, profiles[dependent - 1].ending);
      for (let sibling = dependent + 1; sibling < candidate; sibling++) {
        if (heads[sibling] === candidate) encoder.add(t.sibling, profiles[sibling].func.functionalForm);
      }
    };
}
