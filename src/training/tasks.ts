/* The classifiers that a run learns, its members' among them, and the sentences that each takes. */
import { KakariError } from '../base/errors.js';
import { Random } from '../base/random.js';
import { Analysis } from '../features/analysis.js';
import { Lexicon } from '../features/words/lexicon.js';
import { memberPrefix } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import type { Sentence, TagSet } from '../sentence/sentence.js';
import { stepsFor } from './classifiers.js';
import type { Step } from './steps/step.js';

export interface Task extends Step {
  readonly settings: Settings;
}

export function tasksFor(settings: Settings): Task[] {
  const tasksOf = (own: Settings, prefix: string): Task[] =>
    stepsFor(own).map((step) => ({ ...step, role: prefix + step.role, settings: own }));
  const members = settings.members?.flatMap((member, index) => tasksOf(member, memberPrefix(index))) ?? [];
  return [...members, ...tasksOf(settings, '')];
}

export function analyse({
  sentences,
  tagSet,
}: {
  sentences: readonly Sentence[];
  tagSet: TagSet;
}): Analysis[] {
  const lexicon = new Lexicon(tagSet);
  return sentences.map((sentence) => new Analysis(sentence, lexicon));
}

/** The sentences that `size` and `shard` ask for. */
export function draw<T>(sentences: readonly T[], { size, shard, seed }: Settings): readonly T[] {
  if (size && size < sentences.length) sentences = new Random(seed).shuffle([...sentences]).slice(0, size);
  if (!shard) return sentences;
  if (sentences.length < shard.of) {
    throw new KakariError(`${sentences.length} sentences cannot fill ${shard.of} shards`, 'Use fewer shards');
  }
  return sentences.filter((_, index) => index % shard.of === shard.index);
}
