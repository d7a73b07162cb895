import { expect, it } from 'vitest';
import { Analysis } from '../../src/features/analysis.js';
import { generalWordOf } from '../../src/features/sets/general/words.js';
import { Lexicon } from '../../src/features/words/lexicon.js';
import { meaningOf } from '../../src/features/words/meanings.js';
import { generalBunsetsuOf } from '../../src/features/sets/general/bunsetsu.js';
import { lemmaReadingOf, readingOf } from '../../src/features/words/readings.js';
import { evaluate, readCorpus, train } from '../../src/index.js';
import { SAMPLE_DEV, SAMPLE_TRAIN } from '../support/cli.js';

function word(text) {
  const [surface, reading, lemma, pos, subpos = '*', conjugationForm = '*'] = text.split(' ');
  return { surface, reading, lemma, pos, subpos, conjugationType: '*', conjugationForm, feature: '' };
}

it.each([
  ['書い かい 書く 動詞', 'かく'],
  ['書い カイ 書く 動詞', 'かく'],
  ['かい かい かく 動詞', 'かく'],
  ['静かな しずかな 静かだ 形容詞', 'しずかだ'],
  ['し し する 動詞', 'する'],
  ['で で だ 判定詞', 'だ'],
  ['ｶﾒﾗ * * 名詞', 'かめら'],
])('reads the lemma of %s as %s', (text, reading) => {
  expect(lemmaReadingOf(word(text))).toBe(reading);
});

it('finds a class by spelling, by reading, and by the tag of a name', () => {
  const category = (text) => meaningOf(word(text)).category;
  expect(
    ['学生 * 学生 名詞 普通名詞', 'がくせい * がくせい 名詞 一般', '架空 * 架空 名詞 固有名詞-人名-姓'].map(
      category,
    ),
  ).toEqual(['人', '人', '人']);
  expect(meaningOf(word('思っ * 思う 動詞')).usage).toBe('補文ト');
  expect(category('constructor * constructor constructor')).toBe('');
});

it('takes polite and plain endings alike, but for their politeness', () => {
  const lexicon = new Lexicon('juman');
  const bunsetsuOf = (...texts) => {
    const bunsetsu = [{ start: 0, end: texts.length }];
    const analysis = new Analysis({ morphemes: texts.map(word), bunsetsu }, lexicon);
    return generalBunsetsuOf(analysis, analysis.summaries[0]);
  };
  const noun = '勉強 べんきょう 勉強 名詞 サ変名詞';
  const plain = bunsetsuOf(noun, 'した した する 動詞 * タ形');
  const polite = bunsetsuOf(
    noun,
    'し し する 動詞 * 基本連用形',
    'ました ました ます 接尾辞 動詞性接尾辞 タ形',
  );
  const { ending, tail, conjugation, stem } = plain;
  expect(polite).toMatchObject({ ending, tail, conjugation, stem: { lemma: stem.lemma }, polite: true });
  expect([lexicon.texts[stem.lemma], plain.polite]).toEqual(['べんきょう', false]);
  const form = (text) => generalWordOf(lexicon.word(word(text)), lexicon).form;
  expect(form('です です だ 判定詞 * デス列基本形')).toBe(form('だ だ だ 判定詞 * 基本形'));
});

it('learns words from a treebank without surfaces, and uses them on one with', async () => {
  const [corpus, dev] = await Promise.all([SAMPLE_TRAIN, SAMPLE_DEV].map((path) => readCorpus([path])));
  const asRead = ({ sentences, ...rest }) => ({
    ...rest,
    sentences: sentences.map((sentence) => ({
      ...sentence,
      morphemes: sentence.morphemes.map((each) => {
        const reading = readingOf(each);
        return { ...each, surface: reading, reading, lemma: lemmaReadingOf(each) };
      }),
    })),
  });
  const models = [];
  for (const each of [corpus, asRead(corpus)])
    models.push(await train(each, { chunker: false, linkTypes: false }, { engine: 'simd' }));
  const [spelt, read] = models.map(({ classifiers: { links } }) => {
    const { templates, templateNames, values, valueTexts } = links.dictionary;
    return Array.from(templates, (template, id) => `${templateNames[template]}=${valueTexts[values[id]]}`);
  });
  const lemmas = (features) => features.filter((name) => name.startsWith('dependent.head.lemma='));
  expect(lemmas(read).filter((name) => spelt.includes(name)).length).toBeGreaterThan(
    0.7 * lemmas(read).length,
  );
  const spelling = (name) => name.includes('.spelling=');
  expect([spelt.some(spelling), read.some(spelling)]).toEqual([true, false]);
  const [own, other] = await Promise.all(models.map((model) => evaluate(model, dev)));
  expect(other.dependency.accuracy).toBeGreaterThan(own.dependency.accuracy - 5);
});
