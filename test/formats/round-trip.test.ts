import { describe, expect, it } from 'vitest';
import { decodeCorpus, encodeCorpus } from '../../src/treebank/corpus-codec.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { TAG_SETS } from '../../src/sentence/sentence.js';
import { morphemeOfTags, spaceMorpheme } from '../../src/sentence/tag-sets.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { toJson } from '../../src/formats/io/writing/output-formats.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { needCorpus } from '../support/corpora.js';
import { linksOf, readAll, surfacesOf, written } from '../support/formats.js';

const tagsOf = ({ feature, ...tags }) => tags;
const words = (sentence) => [sentence.tagSet, sentence.morphemes.map(tagsOf)];
const tree = (sentence) => [words(sentence), linksOf(sentence)];
const named = (sentence) => [tree(sentence), sentence.id, sentence.document];

/** What each format keeps. */
const FORMATS = [
  ['knp', {}, named],
  ['conllu', {}, named],
  ['cabocha', { comments: true }, named],
  ['cabocha', {}, tree],
  ['mecab', {}, words],
];

const NOUNS = { juman: '普通名詞', ipadic: '一般', unidic: '普通名詞-一般' };
const SURFACES = [
  '*',
  '+',
  '#',
  '@',
  ';;',
  'EOS',
  '\\',
  '(^ ^)',
  '(> <)',
  '1,000',
  ',',
  '"',
  '","',
  '_',
  '|',
  '<a>',
  '#!',
  '𠮷',
];
const SPACES = [' ', '　', '\t'];

function noun(surface, tagSet) {
  const tags = { pos: '名詞', subpos: NOUNS[tagSet], conjugationType: '*', conjugationForm: '*' };
  return morphemeOfTags({ surface, lemma: surface, reading: surface, ...tags }, tagSet);
}

/** The morpheme first in its sentence, last in a bunsetsu, and as a bunsetsu of its own. */
function sentenceAround(morpheme, tagSet) {
  const dog = noun('犬', tagSet);
  const bunsetsu = [
    { start: 0, end: 3, head: 2, type: 'P' },
    { start: 3, end: 4, head: 2, type: 'A' },
    { start: 4, end: 5, head: -1, type: 'D' },
  ];
  return { id: 'a-1', document: 'b', tagSet, morphemes: [morpheme, dog, morpheme, morpheme, dog], bunsetsu };
}

describe.each(FORMATS)('%s %j', (format, options, kept) => {
  const reread = (sentences) => sentencesOf(written(format, sentences, options));
  const expectKept = async (sentences, view = kept) =>
    expect((await reread(sentences)).map(view)).toEqual(sentences.map(view));

  it('keeps the sample treebank', async () => expectKept(await readAll(SAMPLE_DEV)));

  it.for(TAG_SETS)('keeps %s morphemes that look like markup', (tagSet) =>
    expectKept(SURFACES.map((surface) => sentenceAround(noun(surface, tagSet), tagSet))),
  );

  it.for(TAG_SETS)('keeps %s spaces', (tagSet) =>
    expectKept(SPACES.map((surface) => sentenceAround(spaceMorpheme(surface, tagSet), tagSet))),
  );

  it('keeps a retokenized treebank', async () => {
    const { corpus } = await retokenize(await readCorpus([SAMPLE_DEV]));
    await expectKept(corpus.sentences, (sentence) => [sentence.tagSet, surfacesOf(sentence)]);
  });

  it('keeps empty and unchunked sentences in their places', async () => {
    const text = format === 'conllu' ? '犬が  走る。\n猫も走る。\n' : '\n犬が  走る。\n\n\n猫も走る。\n';
    await expectKept(await sentencesOf(text), surfacesOf);
  });

  it('keeps the Wikipedia dev set', async (test) => {
    const text = format === 'mecab' ? surfacesOf : linksOf;
    await expectKept(await readAll(needCorpus(test, 'wac-dev')), text);
  });
});

it('writes as JSON exactly what toJson gives', async () => {
  const odd = [...SURFACES, '\ud800', '\0'].map((surface) => sentenceAround(noun(surface, 'juman'), 'juman'));
  const scored = (await readAll(SAMPLE_DEV)).map((sentence) => ({
    ...sentence,
    rank: 2,
    probability: 0.25,
    bunsetsu: sentence.bunsetsu.map((each, index) => ({ ...each, confidence: 1 / (index + 1) })),
  }));
  const sentences = [...odd, ...scored, ...(await sentencesOf('犬だ。猫だ。\n\n'))];
  expect(written('json', sentences)).toBe(
    sentences.map((each) => `${JSON.stringify(toJson(each))}\n`).join(''),
  );
});

it('stores a corpus as bytes, and refuses damaged ones', async () => {
  const corpus = await readCorpus([SAMPLE_DEV]);
  const bytes = encodeCorpus(corpus);
  expect(decodeCorpus(bytes)).toEqual(corpus);
  expect(() => decodeCorpus(bytes.subarray(0, -8))).toThrow(/damaged/);
});
