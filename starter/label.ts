/* A teacher's trees for open text. */
import { KakariError } from '../src/base/errors.js';
import { sourceOf } from '../src/encoder/hub.js';
import type { VectorsByText } from '../src/encoder/records.js';
import { chooseEngine } from '../src/engines/choose.js';
import { Analysis } from '../src/features/analysis.js';
import { Lexicon } from '../src/features/words/lexicon.js';
import { BatchScorer } from '../src/model/batch-scorer.js';
import { openChunker } from '../src/model/chunker.js';
import { encoderOf, type Classifier, type Model } from '../src/model/model.js';
import type { Settings } from '../src/model/settings.js';
import type { Sentence } from '../src/sentence/sentence.js';
import { TAG_SET_NAMES } from '../src/sentence/tag-sets.js';
import { Labels } from '../src/training/teacher.js';
import { loadVectors } from '../src/training/vectors.js';

/** What a model learnt from, and its own teachers before it. */
function corporaOf({ corpora, teacher }: Pick<Model, 'corpora' | 'teacher'>): Model['corpora'] {
  return teacher ? [...corpora, ...corporaOf(teacher)] : corpora;
}

/** A barred treebank is known only by its name. */
export function checkTeacher(teacher: Model, file?: string): void {
  const { tagSet, classifiers } = teacher;
  if (tagSet !== 'ipadic' || !('boundaries' in classifiers)) {
    const fault = tagSet === 'ipadic' ? 'no chunker' : `${TAG_SET_NAMES[tagSet]} tags`;
    throw new KakariError(`the teacher has ${fault}`, 'Give a model that parses raw text', { file });
  }
  const barred = corporaOf(teacher).find(({ name }) => /kwdlc|gsd/i.test(name));
  if (barred) {
    const remedy =
      'Give one that has seen neither KWDLC, whose terms forbid it, nor UD GSD, which scores the starter';
    throw new KakariError(`the teacher learnt from ${barred.name}`, remedy, { file });
  }
}

/** The teacher's trees and doubts, packed. An encoder's vectors are kept, so a later teacher takes only minutes. */
export async function label(teacher: Model, sentences: readonly Sentence[]): Promise<Int32Array> {
  const vectors: VectorsByText = new Map();
  const record = encoderOf(teacher)?.record;
  if (record)
    await loadVectors(sourceOf(record).source, [{ sentences }], { ...(await chooseEngine({})), vectors });
  const labels = new Labels(sentences);
  await labels.complete(teacher, { vectors }, async () => {});
  return labels.packed.slice();
}

/** The sentences with a chunker's bunsetsu, which have no heads. */
export function cut(boundaries: Classifier, settings: Settings, sentences: readonly Sentence[]): Sentence[] {
  const lexicon = new Lexicon('ipadic');
  const chunker = openChunker(settings, (_, features) => new BatchScorer(boundaries, features, lexicon, 1));
  lexicon.freeze();
  return sentences.map((each) => ({ ...each, bunsetsu: chunker([new Analysis(each, lexicon)])[0] }));
}
