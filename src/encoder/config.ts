/* An encoder's shape, from its config.json. */
import { KakariError } from '../base/errors.js';

export interface Shape {
  readonly width: number;
  readonly inner: number;
  readonly heads: number;
  /** How many of its layers are run. */
  readonly layers: number;
  readonly words: number;
  readonly segments: number;
  readonly positions: number;
  /** RoBERTa counts positions from after its padding token's id. */
  readonly firstPosition: number;
  readonly epsilon: number;
}

const FAMILIES = ['bert', 'xlm-roberta', 'roberta'];
/** The last third of the layers knows no more of syntax. */
const DEPTH = 2 / 3;
/** The dense engine can address 4 GiB. */
const MOST_WEIGHTS = 800_000_000;

export function shapeOf(config: Readonly<Record<string, unknown>>, file: string): Shape {
  const refuse = (cause: string): never => {
    throw new KakariError(cause, 'Name an encoder of the BERT or XLM-RoBERTa family', { file });
  };
  const choice = (key: string, allowed: readonly string[]): void => {
    if (!allowed.includes(String(config[key] ?? allowed[0]))) refuse(`its ${key} is ${config[key]}`);
  };
  const count = (key: string, least = 1, usual?: number): number => {
    const value = config[key] ?? usual;
    return Number.isInteger(value) && Number(value) >= least
      ? Number(value)
      : refuse(`its ${key} is ${value}`);
  };
  choice('model_type', FAMILIES);
  choice('hidden_act', ['gelu']);
  choice('position_embedding_type', ['absolute']);
  if (config.is_decoder) refuse('it is a decoder');
  const firstPosition = String(config.model_type).endsWith('roberta') ? count('pad_token_id', 0, 1) + 1 : 0;
  const shape = {
    width: count('hidden_size'),
    inner: count('intermediate_size'),
    heads: count('num_attention_heads'),
    layers: Math.round(DEPTH * count('num_hidden_layers')),
    words: count('vocab_size'),
    segments: count('type_vocab_size', 1, 2),
    positions: count('max_position_embeddings', firstPosition + 8),
    firstPosition,
    epsilon: Number(config.layer_norm_eps ?? 1e-12),
  };
  const { width, inner, heads, layers } = shape;
  if (width % (4 * heads) !== 0 || inner % 4 !== 0)
    refuse('the sizes of its heads and layers are not multiples of 4');
  if (layers * width * (4 * width + 2 * inner) > MOST_WEIGHTS)
    refuse(`the layers to be run have more than ${MOST_WEIGHTS.toLocaleString('en-US')} weights`);
  return shape;
}
