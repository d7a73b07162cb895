/** The numbers that JUMAN prints beside its tags: each is a place, from 1, in a list of Juman++'s grammar. */
import type { Morpheme } from '../../sentence/sentence.js';

const PARTS_OF_SPEECH = {
  特殊: '句点 読点 括弧始 括弧終 記号 空白',
  動詞: '',
  形容詞: '',
  判定詞: '',
  助動詞: '',
  名詞: '普通名詞 サ変名詞 固有名詞 地名 人名 組織名 数詞 形式名詞 副詞的名詞 時相名詞',
  指示詞: '名詞形態指示詞 連体詞形態指示詞 副詞形態指示詞',
  副詞: '',
  助詞: '格助詞 副助詞 接続助詞 終助詞',
  接続詞: '',
  連体詞: '',
  感動詞: '',
  接頭辞: '名詞接頭辞 動詞接頭辞 イ形容詞接頭辞 ナ形容詞接頭辞',
  接尾辞: `名詞性述語接尾辞 名詞性名詞接尾辞 名詞性名詞助数辞 名詞性特殊接尾辞
    形容詞性述語接尾辞 形容詞性名詞接尾辞 動詞性接尾辞`,
  未定義語: 'その他 カタカナ アルファベット 未対応表現',
};

const series = (prefix: string, forms: string): string => forms.replace(/\S+/g, `${prefix}$&`);

const PAST = 'タ形 タ系推量形 タ系省略推量形 タ系条件形 タ系連用テ形 タ系連用タリ形';
const VERB = `語幹 基本形 未然形 意志形 省略意志形 命令形 基本条件形 基本連用形 タ接連用形 ${PAST}
  タ系連用チャ形 音便条件形`;
const SURU = `${VERB} 文語基本形 文語未然形 文語命令形`;
const PLAIN = `基本形 命令形 基本推量形 基本省略推量形 基本条件形 基本連用形 ${PAST}`;
const ADJECTIVE = `語幹 ${PLAIN} タ系連用チャ形 タ系連用チャ形２ 音便条件形 音便条件形２
  文語基本形 文語未然形 文語連用形 文語連体形 文語命令形 エ基本形`;
const DESU = `基本形 音便基本形 基本推量形 音便基本推量形 基本省略推量形 音便基本省略推量形 ${PAST}`;
const YA = '基本形 基本推量形 基本省略推量形 タ形 タ系推量形 タ系省略推量形 タ系条件形 タ系連用タリ形';

/** The forms of だ, and of the adjectives that end in it, which differ only in the forms given. */
function copula(attributive: string, continuative: string, classical: string): string {
  const da = `基本連体形 ${attributive} 基本推量形 基本省略推量形 基本条件形 ${continuative} ${PAST}
    タ系連用ジャ形 ${classical}`;
  const polite = `${series('デアル列', PLAIN)} ${series('デス列', DESU)}`;
  return `語幹 基本形 ${series('ダ列', da)} ${polite} ${series('ヤ列', YA)}`;
}

const CLASSICAL = '文語連体形 文語条件形';
const CONSONANT_ROWS = 'カ行 カ行促音便形 ガ行 サ行 タ行 ナ行 バ行 マ行 ラ行 ラ行イ形 ワ行 ワ行文語音便形';

const CONJUGATIONS = {
  母音動詞: `${VERB} 文語命令形`,
  ...Object.fromEntries(CONSONANT_ROWS.split(' ').map((row) => [`子音動詞${row}`, VERB])),
  カ変動詞: VERB,
  カ変動詞来: VERB,
  サ変動詞: SURU,
  ザ変動詞: SURU,
  イ形容詞アウオ段: ADJECTIVE,
  イ形容詞イ段: ADJECTIVE,
  イ形容詞イ段特殊: ADJECTIVE,
  ナ形容詞: copula('', '基本連用形', CLASSICAL),
  ナノ形容詞: copula('特殊連体形', '基本連用形', CLASSICAL),
  ナ形容詞特殊: copula('特殊連体形', '基本連用形 特殊連用形', CLASSICAL),
  タル形容詞: '語幹 基本形 基本連用形',
  判定詞: copula('特殊連体形', '', ''),
  無活用型: '語幹 基本形',
  助動詞ぬ型: `語幹 基本形 基本条件形 基本連用形 基本推量形 基本省略推量形 タ形 タ系条件形 タ系連用テ形
    タ系推量形 タ系省略推量形 音便基本形 音便推量形 音便省略推量形 ${CLASSICAL} 文語音便条件形`,
  助動詞だろう型: `語幹 基本形 ダ列基本省略推量形 ダ列基本条件形 デアル列基本推量形 デアル列基本省略推量形
    ${series('デス列', '基本推量形 音便基本推量形 基本省略推量形 音便基本省略推量形')}
    ヤ列基本推量形 ヤ列基本省略推量形`,
  助動詞そうだ型: '語幹 基本形 ダ列タ系連用テ形 デアル列基本形 デス列基本形',
  助動詞く型: '語幹 基本形 基本連用形 文語連体形',
  動詞性接尾辞ます型:
    '語幹 基本形 未然形 意志形 省略意志形 命令形 タ形 タ系条件形 タ系連用テ形 タ系連用タリ形',
  動詞性接尾辞うる型: '語幹 基本形 基本条件形',
};

function numbered(table: Record<string, string>, name: string, finer: string): string {
  const number = Object.keys(table).indexOf(name) + 1;
  const finerNumber = number && table[name].split(/\s+/).indexOf(finer) + 1;
  return `${name} ${number} ${finer} ${finerNumber}`;
}

/** The eight tag fields of a JUMAN line. A tag that the grammar lacks has the number 0. */
export function numberedTags({ pos, subpos, conjugationType, conjugationForm }: Morpheme): string {
  return `${numbered(PARTS_OF_SPEECH, pos, subpos)} ${numbered(CONJUGATIONS, conjugationType, conjugationForm)}`;
}
