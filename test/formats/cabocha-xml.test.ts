import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/read.js';
import { written } from '../support/formats.js';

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
