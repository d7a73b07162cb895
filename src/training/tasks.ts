/* The classifiers that a run learns, its members' among them, and the sentences that each takes. */
import { KakariError } from '../base/errors.js';
import { Random } from '../base/random.js';
import { Analysis } from '../features/analysis.js';
import { Lexicon } from '../features/lexicon.js';
import { memberPrefix } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import type { Sentence, TagSet } from '../sentence/sentence.js';
import { stepsFor } from './classifiers.js';
import type { Step } from './step.js';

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
export function draw(analyses: readonly Analysis[], { size, shard, seed }: Settings): readonly Analysis[] {
  if (size && size < analyses.length) analyses = new Random(seed).shuffle([...analyses]).slice(0, size);
  if (!shard) return analyses;
  if (analyses.length < shard.of) {
    throw new KakariError(`${analyses.length} sentences cannot fill ${shard.of} shards`, 'Use fewer shards');
  }
  return analyses.filter((_, index) => index % shard.of === shard.index);
}
