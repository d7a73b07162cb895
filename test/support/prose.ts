import { expect } from 'vitest';

/** Of sentences in JSON: all that markup must leave as it is. */
export const analysisOf = (sentences) =>
  sentences.map(({ bunsetsu }) =>
    bunsetsu.map(({ text, start, end, morphemes, ...link }) => ({
      ...link,
      words: morphemes.map(({ surface, word = surface, start, end, ...tags }) => ({ word, ...tags })),
    })),
  );

/** Each sentence stands at its line and offset in the input, and each morpheme at its own in the sentence. */
export function expectSlices(sentences, input) {
  const lines = input.split('\n');
  for (const { line, offset, text, bunsetsu, morphemes } of sentences) {
    expect(
      lines
        .slice(line - 1)
        .join('\n')
        .slice(offset, offset + text.length),
    ).toBe(text);
    const words = morphemes ?? bunsetsu.flatMap((each) => each.morphemes);
    expect(words.map(({ surface }) => surface).join('')).toBe(text);
    expect(words.filter(({ surface, start, end }) => !surface || text.slice(start, end) !== surface)).toEqual(
      [],
    );
  }
}
