/* A teacher's trees for open text. */
import { KakariError } from '../src/base/errors.js';
import type { Model } from '../src/model/model.js';
import { SentenceParser } from '../src/model/sentence-parser.js';
import type { Sentence } from '../src/sentence/sentence.js';
import { TAG_SET_NAMES } from '../src/sentence/tag-sets.js';
import { mendCuts } from './rules/cuts.js';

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

/** The teacher finds the bunsetsu, rules mend them, and the teacher links what results. */
export function label(teacher: Model, sentences: readonly Sentence[], threads?: number): Sentence[] {
  const parser = new SentenceParser(teacher, { threads });
  try {
    const parsed = parser.parseSentences(sentences);
    const mended = parsed.map(mendCuts);
    const relinked = parser
      .parseSentences(mended.filter((sentence, at) => sentence !== parsed[at]))
      .reverse();
    return mended.map((sentence, at) => (sentence === parsed[at] ? sentence : relinked.pop()!));
  } finally {
    parser.close();
  }
}
