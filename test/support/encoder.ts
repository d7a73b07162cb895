/* Tiny encoders with seeded random weights, laid out as the Hugging Face Hub publishes real ones. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/base/random.js';

const [WIDTH, INNER, LAYERS, POSITIONS] = [24, 40, 3, 34];
const KANA = Array.from({ length: 86 }, (_, at) => String.fromCodePoint(0x3041 + at));
const PIECES = [...KANA, ...'猫魚食犬走本読。、ガABC', 'べた', 'です'];

function tokenizerOf(family) {
  const specials =
    family === 'bert' ? ['[CLS]', '[PAD]', '[SEP]', '[UNK]'] : ['<s>', '<pad>', '</s>', '<unk>'];
  const flags = { special: true, single_word: false, lstrip: false, rstrip: false, normalized: false };
  const common = {
    version: '1.0',
    added_tokens: specials.map((content, id) => ({ id, content, ...flags })),
    post_processor: { type: 'BertProcessing', cls: [specials[0], 0], sep: [specials[2], 2] },
    decoder: null,
  };
  if (family === 'bert') {
    const words = [...specials, ...PIECES, ...PIECES.map((piece) => `##${piece}`)];
    const vocab = Object.fromEntries(words.map((word, id) => [word, id]));
    return {
      ...common,
      normalizer: {
        type: 'BertNormalizer',
        clean_text: true,
        handle_chinese_chars: true,
        strip_accents: null,
        lowercase: false,
      },
      pre_tokenizer: { type: 'BertPreTokenizer' },
      model: {
        type: 'WordPiece',
        unk_token: '[UNK]',
        continuing_subword_prefix: '##',
        max_input_chars_per_word: 100,
        vocab,
      },
    };
  }
  const metaspace = { type: 'Metaspace', replacement: '▁', prepend_scheme: 'always' };
  return {
    ...common,
    normalizer: { type: 'NFKC' },
    pre_tokenizer: { type: 'Sequence', pretokenizers: [{ type: 'WhitespaceSplit' }, metaspace] },
    model: { type: 'Unigram', unk_id: 3, vocab: [...specials, '▁', ...PIECES].map((word) => [word, -3]) },
  };
}

function shapesOf(family) {
  // BERT's first checkpoints have these names for a norm's weights.
  const [gain, bias] = family === 'bert' ? ['gamma', 'beta'] : ['weight', 'bias'];
  const norm = (name) => [gain, bias].map((part) => [`${name}.LayerNorm.${part}`, [WIDTH]]);
  const linear = (name, outputs, inputs) => [
    [`${name}.weight`, [outputs, inputs]],
    [`${name}.bias`, [outputs]],
  ];
  return [
    ['embeddings.word_embeddings.weight', [256, WIDTH]],
    ['embeddings.position_embeddings.weight', [POSITIONS, WIDTH]],
    ['embeddings.token_type_embeddings.weight', [2, WIDTH]],
    ...norm('embeddings'),
    ...Array.from({ length: LAYERS }, (_, index) => `encoder.layer.${index}`).flatMap((layer) => [
      ...['self.query', 'self.key', 'self.value', 'output.dense'].flatMap((name) =>
        linear(`${layer}.attention.${name}`, WIDTH, WIDTH),
      ),
      ...norm(`${layer}.attention.output`),
      ...linear(`${layer}.intermediate.dense`, INNER, WIDTH),
      ...linear(`${layer}.output.dense`, WIDTH, INNER),
      ...norm(`${layer}.output`),
    ]),
  ];
}

/** The weights are 64ths, which every type holds exactly. */
const STORED = {
  F32: (values) => values,
  BF16: (values) => Uint16Array.from(new Uint32Array(values.buffer), (bits) => bits >>> 16),
  F16: (values) =>
    Uint16Array.from(new Uint32Array(values.buffer), (bits) =>
      bits << 1 === 0 ? 0 : ((bits >>> 31) << 15) | (((bits & 0x7fffffff) >>> 13) - (112 << 10)),
    ),
};

/** `family` is `bert` or `xlm-roberta`. Gives the folder. */
export function writeTinyEncoder(folder, family, { seed = 1, dtype = 'F32' } = {}) {
  const random = new Random(seed);
  const header = { __metadata__: { format: 'pt' } };
  let used = 0;
  const tensors = shapesOf(family).map(([name, shape]) => {
    const centre = /LayerNorm\.(weight|gamma)/.test(name) ? 1 : 0;
    const values = new Float32Array(shape.reduce((a, b) => a * b)).map(
      () => centre + (random.below(41) - 20) / 64,
    );
    const bytes = Buffer.from(STORED[dtype](values).buffer);
    header[`${family.replace('xlm-', '')}.${name}`] = {
      dtype,
      shape,
      data_offsets: [used, (used += bytes.length)],
    };
    return bytes;
  });
  const json = Buffer.from(JSON.stringify(header));
  const config = {
    ...{ model_type: family, hidden_act: 'gelu', layer_norm_eps: 1e-5, pad_token_id: 1 },
    ...{ hidden_size: WIDTH, intermediate_size: INNER, num_hidden_layers: LAYERS, num_attention_heads: 2 },
    ...{ vocab_size: 256, type_vocab_size: 2, max_position_embeddings: POSITIONS },
  };
  mkdirSync(folder, { recursive: true });
  const length = Buffer.from(BigUint64Array.of(BigInt(json.length)).buffer);
  writeFileSync(join(folder, 'model.safetensors'), Buffer.concat([length, json, ...tensors]));
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
  writeFileSync(join(folder, 'tokenizer.json'), JSON.stringify(tokenizerOf(family)));
  return folder;
}

/** `change` alters the file's content in place. */
export function changeJson(file, change) {
  const json = JSON.parse(readFileSync(file, 'utf8'));
  change(json);
  writeFileSync(file, JSON.stringify(json));
}
