/* Labels that were kept: a teacher's output, which students learn from as they would from the teacher. */
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { IntList } from '../base/int-list.js';
import { foldWidth } from '../features/words/lexicon.js';
import { textOf, type Sentence, type TagSet } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { treeFault } from '../sentence/trees.js';
import { isBlank } from '../sentence/trim.js';
import { collectUnlabelled, type TextSource } from '../treebank/unlabelled.js';
import { Labels, packTree, type Teaching } from './teacher.js';

const REMEDY = 'Labels are what "kakari parse --probabilities" writes';

function faultOf(sentence: Sentence, tagSet: TagSet): string | undefined {
  const { bunsetsu } = sentence;
  if (sentence.tagSet !== tagSet)
    return `this sentence has ${TAG_SET_NAMES[sentence.tagSet]} tags, but the first has ${TAG_SET_NAMES[tagSet]} tags`;
  for (const [index, { confidence = 1, runnerUp }] of bunsetsu.entries()) {
    if (!(confidence >= 0 && confidence <= 1)) return `the score of bunsetsu ${index} is not a probability`;
    if (
      runnerUp !== undefined &&
      !(Number.isInteger(runnerUp) && runnerUp > index && runnerUp < bunsetsu.length)
    )
      return `the runner-up of bunsetsu ${index} is not a bunsetsu to its right`;
  }
  return treeFault(sentence);
}

/** The inputs must be read with `probabilities`. */
export async function collectLabels(inputs: readonly TextSource[]): Promise<Teaching> {
  const fields = new IntList();
  const treeDigests: string[] = [];
  let tagSet: TagSet | undefined;
  async function* withoutTrees({ batches }: TextSource): AsyncGenerator<Sentence[]> {
    const first = fields.length;
    for await (const batch of batches) {
      yield batch.flatMap((sentence) => {
        if (isBlank(sentence)) return [];
        const fault = faultOf(sentence, (tagSet ??= sentence.tagSet));
        if (fault) throw new KakariError(fault, REMEDY, sentence);
        packTree(sentence, fields);
        return { ...sentence, bunsetsu: [] };
      });
    }
    treeDigests.push(hexDigest(new Uint8Array(fields.items.buffer, 4 * first, 4 * (fields.length - first))));
  }
  const text = await collectUnlabelled(inputs.map((each) => ({ ...each, batches: withoutTrees(each) })));
  const sources = text.sources.map((each, at) => ({
    ...each,
    digest: hexDigest(each.digest + treeDigests[at]),
  }));
  return { text: { ...text, sources }, labels: fields.view() };
}

/** Leaves out the labelled sentences that a trial is scored on. */
export function withoutHeldOut(teaching: Teaching, heldOut: readonly Sentence[]): Teaching {
  const keyOf = (sentence: Sentence): string => foldWidth(textOf(sentence));
  const barred = new Set(heldOut.map(keyOf));
  const { text } = teaching;
  const [sentences, fields] = [[] as Sentence[], new IntList()];
  let index = 0;
  for (const labelled of new Labels(text.sentences, teaching.labels).every(1)) {
    const sentence = text.sentences[index++];
    if (barred.has(keyOf(sentence))) continue;
    sentences.push(sentence);
    packTree(labelled, fields);
  }
  return { ...teaching, text: { ...text, sentences }, labels: fields.view() };
}
