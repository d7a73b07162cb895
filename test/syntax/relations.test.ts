import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { SAMPLE_TRAIN } from '../support/cli.js';
import { needCorpus } from '../support/corpora.js';
import { readAll, written } from '../support/formats.js';
import { treeOf } from './support.js';

const rowsOf = (block) => block.match(/^\d+\t.*/gm).map((line) => line.split('\t'));

/** For each sentence of CoNLL-U, the relation by which each bunsetsu hangs on another. */
function relationsIn(conllu) {
  return conllu
    .trim()
    .split('\n\n')
    .map((block) => {
      const rows = rowsOf(block);
      let count = -1;
      const owners = rows.map((row) => (count += Number(row[9].includes('BunsetuBILabel=B'))));
      const relations = [];
      rows.forEach((row, at) => owners[row[6] - 1] !== owners[at] && (relations[owners[at]] = row[7]));
      return relations;
    });
}

it.each([
  ['太郎は5 花子が2 読んでいる3 本を5 次郎に5 渡した。', 'nsubj nsubj acl obj obl root'],
  ['象は2 鼻が2 長い。', 'nsubj:outer nsubj root'],
  ['しかし、5 この3 赤い3 花は5 とても5 高い。', 'cc det amod nsubj advmod root'],
  ['雨が1 降ったので、4 友達の3 家で4 勉強した。', 'nsubj advcl nmod obl root'],
  ['彼は2 きれいだと2 思った。', 'nsubj ccomp root'],
  ['窓を1 開けると3 風が3 入った。', 'obj advcl nsubj root'],
  ['走るのが1 好きだ。', 'csubj root'],
  ['髪が1 長い2 人です。', 'nsubj acl root'],
  ['犬と1P 猫を2 飼う。', 'nmod obj root'],
  ['ああ、3 今日は3 私も3 疲れた。', 'discourse obl nsubj root'],
  ['その後も2 雨が2 続いた。', 'obl nsubj root'],
  ['急ぐ1 必要が2 ある。', 'acl nsubj root'],
  ['泣く1 ほど2 痛い。', 'acl obl root'],
  ['彼は1 学生で、3 私は3 教師だ。', 'nsubj advcl nsubj root'],
])('labels %s', (tree, relations) => {
  expect(relationsIn(written('conllu', [treeOf(tree)]))[0].join(' ')).toBe(relations);
});

it('hangs light verbs, copulas and compound particles on the main word', () => {
  const rows = rowsOf(written('conllu', [treeOf('歴史について1 勉強している2 学生だ')]));
  expect(rows.map((row) => [1, 3, 6, 7].map((column) => row[column]).join(' '))).toEqual([
    '歴史 NOUN 5 obl',
    'に ADP 1 case',
    'つい VERB 2 fixed',
    'て SCONJ 2 fixed',
    '勉強 VERB 9 acl',
    'し AUX 5 aux',
    'て SCONJ 5 mark',
    'いる AUX 5 aux',
    '学生 NOUN 0 root',
    'だ AUX 9 cop',
  ]);
});

it('labels every link of a treebank with JUMAN tags', async () => {
  const relations = new Set(relationsIn(written('conllu', await readAll(SAMPLE_TRAIN))).flat());
  expect([...relations]).toEqual(expect.arrayContaining(['nsubj', 'obj', 'obl', 'nmod', 'acl', 'advcl']));
  expect(relations).not.toContain('dep');
});

it('agrees with UD Japanese-GSD dev on at least 91% of the links', async (test) => {
  const path = needCorpus(test, 'ud-gsd-dev.conllu');
  const bytes = readFileSync(path);
  const gold = relationsIn(String(path.endsWith('.gz') ? gunzipSync(bytes) : bytes)).flat();
  const ours = relationsIn(written('conllu', await readAll(path))).flat();
  const links = ours.filter((relation) => relation !== 'root').length;
  const same = ours.filter((relation, at) => relation !== 'root' && relation === gold[at]).length;
  console.log(`${same} of ${links} relations are the treebank's`);
  expect([ours.length, links]).toEqual([gold.length, 3678]);
  expect(same / links).toBeGreaterThan(0.91);
});
