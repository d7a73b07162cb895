import { expect, it } from 'vitest';
import { openSubwords } from '../../src/encoder/subwords.js';

const range = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at));
const BYTES = [...range(0x21, 0x7e), ...range(0xa1, 0xac), ...range(0xae, 0x143)];
const KANA = [...range(0x3041, 0x3096), ...'。、猫魚食'];

function tokenizerOf(words, { model, ...parts }) {
  const specials = ['<s>', '</s>', '<unk>'];
  return {
    added_tokens: specials.map((content, id) => ({ id, content, special: true, normalized: false })),
    post_processor: { type: 'RobertaProcessing', cls: ['<s>', 0], sep: ['</s>', 1] },
    ...{ normalizer: null, pre_tokenizer: null, decoder: null, ...parts },
    model: {
      ...{ type: 'BPE', merges: [], unk_token: '<unk>', ...model },
      vocab: Object.fromEntries([...specials, ...words].map((word, id) => [word, id])),
    },
  };
}

/** Two of its merges join the end of one character to some or all of the next. */
function byteLevel(pre_tokenizer, normalizer = null) {
  const merges = ['ã ģ', 'ãģ Į', '« ãģĮ', 'ĭ ãģ', 'Ġ a'];
  const words = [...BYTES, ...merges.map((merge) => merge.replace(' ', ''))];
  return tokenizerOf(words, { pre_tokenizer, normalizer, model: { merges, unk_token: null } });
}

const open = (definition, inUse) => openSubwords(definition, 1000, 'tokenizer.json', inUse);
const endsOf = async (definition, text) => [...(await open(definition)).split(text).ends];

it.each([
  ['猫がかく', [1, 1, 2, 3, 4, 4]],
  ['a a 𩸽<s>é', [1, 3, 4, 6, 6, 6, 6, 9, 10, 10]],
])("ends the byte-level tokens of %j where Python's tokenizers 0.23 does", async (text, ends) => {
  const alone = { type: 'ByteLevel' };
  for (const pre of [alone, { type: 'Sequence', pretokenizers: [{ type: 'Digits' }, alone] }])
    expect(await endsOf(byteLevel(pre), text)).toEqual(ends);
});

it('gives no text to a space that the tokenizer adds, and sees through normalisation', async () => {
  const definition = byteLevel({ type: 'ByteLevel', add_prefix_space: true }, { type: 'NFKC' });
  expect(await endsOf(definition, '猫か\u3099かく')).toEqual([0, 1, 1, 3, 4, 5, 5]);
});

const hex = (byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, '0')}>`;
it.each([
  ['falls back on bytes', [...KANA, ...BYTES.map((_, at) => hex(at))], { model: { byte_fallback: true } }],
  ['marks the ends of words', [...KANA, '。</w>'], { model: { end_of_word_suffix: '</w>' } }],
  ['drops what it does not know', KANA, { model: { unk_token: null } }],
  [
    'has its own mark for a space',
    [...KANA, '_'],
    { pre_tokenizer: { type: 'Metaspace', replacement: '_' } },
  ],
  [
    'drops punctuation',
    KANA,
    { pre_tokenizer: { type: 'Split', pattern: { String: '。' }, behavior: 'Removed' } },
  ],
  [
    'has its own mark inside words',
    [...KANA, ...KANA.map((kana) => `@@${kana}`)],
    { model: { type: 'WordPiece', continuing_subword_prefix: '@@' } },
  ],
])('refuses a tokenizer that %s, unless a model was trained with it', async (_, words, parts) => {
  await expect(open(tokenizerOf(words, parts))).rejects.toThrow(/its tokens cannot be placed/);
  expect((await open(tokenizerOf(words, parts), true)).frame).toEqual([0, 1]);
});
