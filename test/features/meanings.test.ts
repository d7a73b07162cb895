import { expect, it } from 'vitest';
import { meaningOf } from '../../src/features/words/meanings.js';

it('finds the same classes before and after their table is indexed', () => {
  const lemmas = ['学生', '学', '政治', 'がくせい', '学生 学者', '', '人,'];
  const find = () => lemmas.map((lemma) => meaningOf({ surface: lemma, lemma, pos: '名詞', subpos: '一般' }));
  const searched = find();
  expect(searched[0].category).toBe('人');
  for (let round = 0; round < 100; round++) expect(find()).toEqual(searched);
});
