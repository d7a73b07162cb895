import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { OUTPUT_FORMATS } from '../../src/formats/io/writing/output-formats.js';
import { LINK_TYPES, TAG_SETS, textOf } from '../../src/sentence/sentence.js';
import { morphemeOfTags } from '../../src/sentence/tag-sets.js';
import { formatOf, linksOf, written } from '../support/formats.js';

/** Each proves its tag set. */
const TAGS = {
  juman: [
    ['名詞', '普通名詞', '*', '*'],
    ['動詞', '*', '母音動詞', 'タ形'],
    ['特殊', '記号', '*', '*'],
  ],
  ipadic: [
    ['名詞', '一般', '*', '*'],
    ['動詞', '自立', '一段', '連用形'],
    ['助詞', '格助詞-一般', '*', '*'],
  ],
  unidic: [
    ['名詞', '普通名詞-一般', '*', '*'],
    ['動詞', '一般', '五段-ラ行', '連用形-促音便'],
    ['補助記号', '一般', '*', '*'],
  ],
};
const SURFACES = [
  ...'猫𠮷🐕*+#@{[<>&"\',;\\_|',
  'EOS',
  'text',
  '名詞',
  '0-2',
  '1,000',
  '<tok>',
  '{"a":',
  '走っ',
  '(^ ^)',
];

const sentenceIn = (tagSet) => {
  const morpheme = fc
    .tuple(fc.constantFrom(...SURFACES), fc.constantFrom(...TAGS[tagSet]))
    .map(([surface, [pos, subpos, conjugationType, conjugationForm]]) =>
      morphemeOfTags(
        { surface, lemma: surface, reading: surface, pos, subpos, conjugationType, conjugationForm },
        tagSet,
      ),
    );
  const phrase = fc.tuple(
    fc.array(morpheme, { minLength: 1, maxLength: 3 }),
    fc.nat(),
    fc.constantFrom(...LINK_TYPES),
  );
  return fc.array(phrase, { minLength: 1, maxLength: 5 }).map((phrases) => {
    let end = 0;
    const bunsetsu = phrases.map(([words, reach, type], index) => {
      const after = phrases.length - index - 1;
      return {
        start: end,
        end: (end += words.length),
        head: after ? index + 1 + (reach % after) : -1,
        type: after ? type : 'D',
      };
    });
    return { tagSet, morphemes: phrases.flatMap(([words]) => words), bunsetsu };
  });
};
const corpora = fc
  .constantFrom(...TAG_SETS)
  .chain((tagSet) => fc.array(sentenceIn(tagSet), { minLength: 1, maxLength: 3 }));

const words = ({ tagSet, morphemes }) => [tagSet, morphemes.map(({ feature, ...tags }) => tags)];
const tree = (sentence) => [words(sentence), linksOf(sentence)];
const DRAWINGS = ['tree', 'svg'];

it.for(OUTPUT_FORMATS.filter((format) => !['text', 'bunsetsu', ...DRAWINGS].includes(format)))(
  'detects what it writes as %s, and reads the same sentences',
  (format) => {
    const kept = format === 'mecab' ? words : tree;
    const property = fc.asyncProperty(corpora, async (sentences) => {
      const text = written(format, sentences);
      expect(formatOf(text)).toBe(format === 'json' ? 'jsonl' : format);
      expect((await sentencesOf(text)).map(kept)).toEqual(sentences.map(kept));
    });
    return fc.assert(property, { seed: 14, numRuns: 300 });
  },
);

it('detects what it writes as text, and reads the same sentences', () => {
  const unit = fc.constantFrom(...'猫が走る#*+{[<「」、,1aー🐕');
  const line = fc.string({ unit, maxLength: 12 }).map((start) => `${start}猫だ。`);
  const property = fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 4 }), async (lines) => {
    const sentences = await sentencesOf(lines.join('\n'), { format: 'text' });
    const again = await sentencesOf(written('text', sentences));
    expect(again.map((each) => textOf(each))).toEqual(sentences.map((each) => textOf(each)));
  });
  return fc.assert(property, { seed: 14, numRuns: 300 });
});

it.for(DRAWINGS)('refuses its %s, which holds no morphemes', (format) => {
  const property = fc.asyncProperty(corpora, async (sentences) => {
    // A comment and EOS are also an empty sentence of KNP.
    fc.pre(!/^(#|;;|EOS$)/.test(textOf(sentences[0])));
    await expect(sentencesOf(written(format, sentences))).rejects.toThrow(/^line \d+: /);
  });
  return fc.assert(property, { seed: 14, numRuns: 100 });
});
