import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { fileSaver, written } from '../support/formats.js';

const save = fileSaver();

const LATTICE = `* 0 1D 0/1 0.000000
<&'"	名詞,サ変接続,*,*,*,*,*
が	助詞,格助詞,一般,*,*,*,が,ガ,ガ
* 1 -1D 0/1 0.000000
走っ	動詞,自立,*,*,五段・ラ行,連用タ接続,走る,ハシッ,ハシッ
た	助動詞,*,*,*,特殊・タ,基本形,た,タ,タ
EOS
EOS
`;
const XML = `<sentence>
 <chunk id="0" link="1" rel="D" score="0.000000" head="0" func="1">
  <tok id="0" feature="名詞,サ変接続,*,*,*,*,*">&lt;&amp;&apos;&quot;</tok>
  <tok id="1" feature="助詞,格助詞,一般,*,*,*,が,ガ,ガ">が</tok>
 </chunk>
 <chunk id="1" link="-1" rel="D" score="0.000000" head="2" func="3">
  <tok id="2" feature="動詞,自立,*,*,五段・ラ行,連用タ接続,走る,ハシッ,ハシッ">走っ</tok>
  <tok id="3" feature="助動詞,*,*,*,特殊・タ,基本形,た,タ,タ">た</tok>
 </chunk>
</sentence>
<sentence>
</sentence>
`;

it("is written in CaboCha's layout", async () => {
  expect(written('cabocha-xml', await sentencesOf(LATTICE))).toBe(XML);
});

it.for([
  ['as it is', XML],
  ['under a root', `<?xml version="1.0"?>\n<!-- parsed -->\n<corpus>\n${XML}</corpus>\n`],
  ['on one line', XML.replace(/\n */g, '')],
  ['with named entities', XML.replaceAll('<tok ', "<tok ne='O'\n ")],
])('is read %s', async ([, text]) => {
  expect(written('cabocha', await sentencesOf(text))).toBe(LATTICE);
});

it('is a treebank', async () => {
  const corpus = await readCorpus([SAMPLE_DEV]);
  const again = await readCorpus([save(written('cabocha-xml', corpus.sentences, { comments: true }))]);
  expect(again.sources[0].digest).toBe(corpus.sources[0].digest);
});

it('is read with the attributes of old versions', async () => {
  const tok = '<tok id="0" read="ミ" base="見る" pos="動詞-自立" ctype="一段" cform="連用形" ne="O">見</tok>';
  const [sentence] = await sentencesOf(`<sentence>\n<chunk link="-1" rel="O">${tok}</chunk></sentence>`);
  expect(sentence).toMatchObject({
    tagSet: 'ipadic',
    morphemes: [{ lemma: '見る', conjugationForm: '連用形' }],
  });
});

it.for([
  [XML.slice(0, XML.indexOf(' </chunk>')), /line 4: the input ends inside/],
  [XML.replace('link="1"', ''), /line 2: a <chunk> has no number/],
  [XML.replace('>が<', '><'), /line 4: a <tok> has no text/],
  [XML.replace('が</tok>', 'が'), /line 5: /],
  [XML.replace('</sentence>', ''), /line 11: a <sentence> is never closed/],
])('names the line of fault %#', ([text, message]) => expect(sentencesOf(text)).rejects.toThrow(message));
