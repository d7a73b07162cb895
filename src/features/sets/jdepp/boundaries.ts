import type { Extractor } from '../../feature-set.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import { JDEPP_FIELDS, tokenCache, tokenWriters } from './words.js';

export function jdeppBoundaries(vectorizer: Vectorizer): Extractor<number> {
  const token = tokenCache(vectorizer);
  const writers = tokenWriters(vectorizer, 'word', JDEPP_FIELDS.word);
  return ({ words }) => {
    const tokens = words.map(token);
    return (start) => {
      const end = Math.min(start + 3, tokens.length);
      for (let at = Math.max(start - 2, 0); at < end; at++) writers[at - start + 2](tokens[at]);
    };
  };
}
