import type { Encoder } from './encoder.js';
import type { Extractor } from './feature-set.js';

const OFFSETS = [-2, -1, 0, 1, 2];

/** For the chunker's question: does a bunsetsu start at this morpheme? */
export function boundaryFeatures(encoder: Encoder): Extractor<number> {
  const names = ['surface', 'pos', 'tag', 'form', 'script', 'character', 'outside'] as const;
  const templates = OFFSETS.map((offset) => encoder.templates(`word[${offset}]`, names));
  return ({ words }) =>
    (start) => {
      for (let place = 0; place < OFFSETS.length; place++) {
        const t = templates[place];
        const offset = OFFSETS[place];
        if (start + offset < 0 || start + offset >= words.length) {
          encoder.flag(t.outside, true);
          continue;
        }
        const word = words[start + offset];
        encoder.add(t.surface, word.surface);
        encoder.add(t.tag, word.tag);
        if (word.conjugates) encoder.add(t.form, word.conjugationForm);
        if (offset !== -1 && offset !== 0) continue;
        encoder.add(t.pos, word.pos);
        encoder.add(t.script, word.script);
        encoder.add(t.character, word.lastCharacter);
      }
    };
}
