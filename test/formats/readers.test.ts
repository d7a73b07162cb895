import { describe, expect, it } from 'vitest';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { needCorpus } from '../support/corpora.js';
import { DOG, fileSaver, knpWithHeads, linksOf, readAll, surfacesOf, written } from '../support/formats.js';

const save = fileSaver();
const one = async (...lines) => (await sentencesOf(`${lines.join('\n')}\n`))[0];
const IPADIC = '* 0 -1D\n犬\t名詞,一般,*,*,*,*,犬,イヌ,イヌ\nEOS\n';

describe('KNP and JUMAN', () => {
  it.for([
    ['* * * 特殊 1 記号 5 * 0 * 0 NIL', '*', '記号'],
    ['@ @ @ 特殊 1 記号 5 * 0 * 0', '@', '記号'],
    ['\\  \\  \\  特殊 1 空白 6 * 0 * 0', ' ', '空白'],
    ['\\ \\ \\ 特殊 1 空白 6 * 0 * 0', ' ', '空白'],
    ['\\␣ \\␣ \\␣ 特殊 1 空白 6 * 0 * 0 NIL', ' ', '空白'],
    ['　 　 　 特殊 1 空白 6 * 0 * 0 NIL', '　', '空白'],
    ['\\ \\ \\ 特殊 1 記号 5 * 0 * 0', '\\', '記号'],
    ['(^ ^) (^ ^) (^ ^) 特殊 1 記号 5 * 0 * 0', '(^ ^)', '記号'],
    ['< < < 特殊 1 括弧始 3 * 0 * 0 "a <b" <x:"; >"><y>', '<', '括弧始'],
  ])('reads %s as one morpheme', async ([line, surface, subpos]) => {
    const { morphemes } = await one(line, DOG, 'EOS');
    expect(morphemes).toMatchObject([{ surface, lemma: surface, pos: '特殊', subpos }, { surface: '犬' }]);
  });

  it('passes over basic phrases, tags and alternative readings', async () => {
    const tagged = ['* 1P <a:"<;>">', '+ 1D <rel target=">"/>', `${DOG} <漢字>`, `@ ${DOG}`, '+ 2D', DOG];
    const sentence = await one('# S-ID:d-1 KNP:5', ...tagged, '* -1D', DOG, 'EOS');
    expect(sentence).toMatchObject({ id: 'd-1', document: 'd', tagSet: 'juman' });
    expect(linksOf(sentence)).toEqual(['犬犬1P', '犬-1D']);
    expect(new Set(sentence.morphemes).size).toBe(1);
  });

  it('reads numbered bunsetsu and morphemes of seven fields', async () => {
    const sentence = await one(
      '* 0 1A',
      '犬 いぬ * 名詞 普通名詞 * *',
      '* 1 -1D',
      '見た みた 見る 動詞 * 母音動詞 タ形',
      'EOS',
    );
    expect(linksOf(sentence)).toEqual(['犬1A', '見た-1D']);
    expect(sentence.morphemes).toMatchObject([{ lemma: '犬' }, { lemma: '見る', conjugationForm: 'タ形' }]);
  });

  it('reads a vocabulary larger than its table of lines', async () => {
    const surfaces = Array.from({ length: 140_000 }, (_, index) => String(index));
    const lines = surfaces.map(
      (surface, index) => `${surface}\t名詞,数${index % 1000 === 999 ? '\nEOS' : ''}\n`,
    );
    expect((await readAll(save(lines.join('')))).flatMap(surfacesOf).join()).toBe(surfaces.join());
  });
});

describe('CaboCha and MeCab', () => {
  it.for([
    [
      'ipadic',
      '1,000\t名詞,数,*,*,*,*,"1,000",セン,セン',
      { surface: '1,000', lemma: '1,000', reading: 'セン' },
    ],
    ['ipadic', ',\t記号,読点,*,*,*,*,",",",",","', { surface: ',', subpos: '読点', lemma: ',' }],
    ['juman', '見た\t動詞,*,母音動詞,タ形,見る,みた,*', { lemma: '見る', conjugationForm: 'タ形' }],
    [
      'unidic',
      '見\t動詞,非自立可能,*,*,上一段-マ行,連用形-一般,ミル,見る,見',
      { lemma: '見る', reading: 'ミル' },
    ],
  ])('knows %s from %s', async ([tagSet, line, fields]) => {
    expect(await one(line, 'EOS')).toMatchObject({ tagSet, morphemes: [fields], bunsetsu: [] });
  });

  it('passes over comments, further columns and foreign link types', async () => {
    const dog = '犬\t名詞,一般,*,*,*,*,犬,イヌ,イヌ';
    const lines = [
      '* 0 2F 0/0 -0.8',
      `${dog}\tB-PERSON\tB`,
      '* 1 2DX 0/0 0',
      `${dog}\tO`,
      '* 2 -1D 0/0 0',
      dog,
    ];
    const sentence = await one('#! DOC\t7', ...lines, '#! SEGMENT_S x\t0,1', 'EOS');
    expect(linksOf(sentence)).toEqual(['犬2D', '犬2D', '犬-1D']);
    expect(sentence.document).toBe('7');
    expect(new Set(sentence.morphemes).size).toBe(1);
  });
});

describe('CoNLL-U', () => {
  const word = (id, form, xpos, head, relation, label) =>
    [id, form, form, 'X', xpos, '_', head, relation, '_', `BunsetuBILabel=${label}|SpaceAfter=No`].join('\t');
  const NOUN = '名詞-普通名詞-一般';

  it('links each conjunct to the next, and reads the conjugation type from XPOS', async () => {
    const sentence = await one(
      '1-2\t犬と\t_\t_\t_\t_\t_\t_\t_\t_',
      word(1, '犬', NOUN, 7, 'nsubj', 'B'),
      word(2, 'と', '助詞-格助詞', 1, 'case', 'I'),
      word(3, '猫', NOUN, 1, 'conj', 'B'),
      word(4, 'と', '助詞-格助詞', 3, 'case', 'I'),
      word(5, '猿', NOUN, 1, 'conj', 'B'),
      word(6, 'が', '助詞-格助詞', 1, 'case', 'I'),
      word(7, '走る', '動詞-一般-五段-ラ行', 0, 'root', 'B'),
    );
    expect(linksOf(sentence)).toEqual(['犬と1P', '猫と2P', '猿が3D', '走る-1D']);
    expect(sentence.morphemes[6]).toMatchObject({ subpos: '一般', conjugationType: '五段-ラ行' });
  });

  it.for([
    [word(1, 'dog', 'NN', 0, 'root', 'B'), /XPOS/],
    [word(2, '犬', NOUN, 0, 'root', 'B'), /should be word 1/],
    [`${word(1, '犬', NOUN, 0, 'root', 'B')}\n2\tだ\tだ`, /not ten columns/],
  ])('refuses %j', ([text, cause]) => expect(one(text)).rejects.toThrow(cause));

  it('finds the bunsetsu of UD Japanese-GSD that its CaboCha source has', async (test) => {
    const [ud, source] = await Promise.all(
      ['conllu', 'cabocha'].map((format) => readAll(needCorpus(test, `ud-gsd-dev.${format}`))),
    );
    const shape = (each) => [
      each.id,
      each.document,
      each.tagSet,
      linksOf(each).map((link) => link.replace(/-?\d+[DP]$/, '')),
    ];
    expect(ud.map(shape)).toEqual(source.map(shape));
    expect(new Set(ud.map(({ document }) => document)).size).toBe(507);
    const [heads, sourceHeads] = [ud, source].map((all) => all.flatMap((each) => headsOf(each).slice(0, -1)));
    expect([heads.filter((head, index) => head === sourceHeads[index]).length, heads.length]).toEqual([
      3667, 3678,
    ]);
  });
});

describe('faulty sentences', () => {
  const GOOD = knpWithHeads(1, -1);
  const FAULTS = [
    [knpWithHeads(2, 0, -1), /points backward/],
    [knpWithHeads(0, -1), /its own head/],
    [knpWithHeads(5, -1), /past the end/],
    [knpWithHeads(99999999999, -1), /past the end/],
    [knpWithHeads(1, 0), /no root/],
    [knpWithHeads(-1, -1), /second root/],
    ['EOS\n', /empty/],
    [';; Cannot detect consistent CS scopes.\nEOS\n', /KNP could not analyse/],
    ['犬 いぬ\nEOS\n', /not a JUMAN morpheme/],
  ];

  it.for(FAULTS)('skips %j with its place, or refuses it when strict', async ([text, reason]) => {
    const file = save(GOOD + text + GOOD);
    const { sentences, skipped } = await readCorpus([file]);
    expect(sentences).toHaveLength(2);
    expect(skipped).toEqual([{ file, line: 6, reason: expect.stringMatching(reason) }]);
    await expect(readCorpus([file], { strict: true })).rejects.toThrow(`${file}:6: `);
  });

  it.for(['knp', 'cabocha', 'conllu'])('are still faulty once written as %s', async (format) => {
    const sentences = await sentencesOf(
      FAULTS.slice(0, 7)
        .map(([text]) => text)
        .join('') + GOOD,
    );
    const corpus = await readCorpus([save(written(format, sentences))]);
    // CoNLL-U has no way to write the empty one.
    expect([corpus.skipped.length, corpus.sentences.length]).toEqual([format === 'conllu' ? 6 : 7, 1]);
  });

  it('keeps crossing links', async () => {
    const { sentences } = await readCorpus([save(knpWithHeads(2, 3, 3, -1))], { strict: true });
    expect(headsOf(sentences[0])).toEqual([2, 3, 3, -1]);
  });

  it('names both tag sets of a mixed corpus, and the remedy', () =>
    expect(readCorpus([save(GOOD), save(IPADIC)])).rejects.toThrow(/IPADIC tags.*JUMAN tags.*--retokenize/));
});
