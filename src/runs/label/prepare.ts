/* Checks a labelling against the store, and divides it into shards. */
import { KakariError } from '../../base/errors.js';
import { writerFor } from '../../formats/io/writing/output-formats.js';
import { RAW_FORMATS } from '../../formats/io/reading/input-formats.js';
import { TAG_SET_NAMES } from '../../sentence/tag-sets.js';
import type { Store } from '../../store/store.js';
import { checkSpec, runIdOf, type RunSpec } from '../spec.js';
import { readingOf } from './options.js';
import { isDivisible, outputOf } from './output.js';
import { ENCODER_SHARD_BYTES, planShards, SHARD_BYTES, type Shard } from './shards.js';

/** The spec comes back with digests and a version in place of its names. */
export async function prepareLabelling(
  { texts, models }: Store,
  given: RunSpec,
  occurrence?: string,
): Promise<{ id: string; spec: RunSpec; shards: Shard[] }> {
  const asked = checkSpec(given);
  const { parse = {} } = asked;
  const text = await texts.find(asked.corpus);
  const found = await models.findForRun(asked.model);
  const { shardBytes = found.summary.encoder ? ENCODER_SHARD_BYTES : SHARD_BYTES } = asked;
  const words = parse.userDictionary === undefined ? undefined : await texts.find(parse.userDictionary);
  const output = outputOf(asked);
  // Refuses options that do not suit the format, before any shard can.
  writerFor(output, parse);
  const shards = await planShards(texts, text, isDivisible(output) ? shardBytes : Infinity, readingOf(parse));
  // It is stored last, when nothing can refuse the run.
  const model = await found.stored();
  const input = parse.input === 'auto' ? undefined : parse.input;
  const spec = {
    ...asked,
    corpus: text.digest,
    model: model.reference,
    parse: { ...parse, input, output, userDictionary: words?.digest },
  };
  // The parser would say the same, but in every shard.
  const { tagSet } = model.summary;
  if (tagSet !== 'ipadic' && shards.some(({ part }) => part && RAW_FORMATS.includes(part.format))) {
    throw new KakariError(
      `raw text gets IPADIC tags, but ${model.reference} was trained on ${TAG_SET_NAMES[tagSet]} tags`,
      `Give it ${TAG_SET_NAMES[tagSet]} morphemes, or train with --retokenize`,
    );
  }
  return { id: runIdOf(spec, [spec, model.digest, shards, occurrence]), spec, shards };
}
