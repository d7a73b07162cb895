/* A teacher's part in a queued run: workers label the stored text a shard each, or read labels that were kept. */
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Model } from '../model/model.js';
import { isBlank } from '../sentence/trim.js';
import type { Store } from '../store/store.js';
import type { TextRecord } from '../store/texts.js';
import { collectLabels } from '../training/label-files.js';
import { Labels, type Teaching } from '../training/teacher.js';
import type { TrainingContext } from '../training/train.js';
import { collectUnlabelled, type TextSource } from '../treebank/unlabelled.js';
import { planShards, readShard, SHARD_BYTES, type Shard } from './label/shards.js';

/** References in the store. */
interface Inputs {
  readonly teacher?: string;
  readonly unlabelled?: string;
}

export function teacherShards({ texts }: Store, text: TextRecord): Promise<Shard[]> {
  return planShards(texts, text, SHARD_BYTES, {});
}

async function open(
  { models, texts }: Store,
  spec: Inputs,
  shard?: Shard,
): Promise<{ teacher: Model; source: TextSource }> {
  const [teacher, text] = await Promise.all([models.load(spec.teacher!), texts.find(spec.unlabelled!)]);
  const batches = readShard(texts, text, shard ?? { start: 0, end: text.bytes }, { model: teacher });
  return { teacher, source: { name: basename(text.source), batches } };
}

/** The teacher's trees for one shard, packed. */
export async function labelShard(
  store: Store,
  spec: Inputs,
  shard: Shard,
  { threads, signal, onProgress }: Pick<TrainingContext, 'threads' | 'signal' | 'onProgress'>,
): Promise<Int32Array> {
  const { teacher, source } = await open(store, spec, shard);
  const sentences = [];
  for await (const batch of source.batches)
    for (const each of batch) if (!isBlank(each)) sentences.push(each);
  const labels = new Labels(sentences);
  await labels.complete(teacher, { threads }, async () => {
    onProgress?.({ role: 'teacher', done: labels.count / sentences.length, epoch: 1 });
    await setImmediate();
    signal?.throwIfAborted();
  });
  return labels.packed;
}

export async function storedLabels({ texts }: Store, reference: string): Promise<Teaching> {
  const text = await texts.find(reference);
  const batches = readShard(texts, text, { start: 0, end: text.bytes }, { probabilities: true });
  return collectLabels([{ name: basename(text.source), batches }]);
}

/** The whole text, with the trees that its shards gave, in order. */
export async function storedTeaching(
  store: Store,
  spec: Inputs,
  shards: readonly Int32Array[],
): Promise<Teaching> {
  const { teacher, source } = await open(store, spec);
  const labels = new Int32Array(shards.reduce((sum, { length }) => sum + length, 0));
  shards.reduce((at, shard) => (labels.set(shard, at), at + shard.length), 0);
  return { teacher, name: spec.teacher, text: await collectUnlabelled([source]), labels };
}
