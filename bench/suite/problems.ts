import { IntList } from '../../src/base/int-list.js';
import { Analysis } from '../../src/features/analysis.js';
import { rankFeatures } from '../../src/features/ranking.js';
import { Encoder } from '../../src/features/encoder.js';
import { Lexicon } from '../../src/features/lexicon.js';
import { tournament } from '../../src/parsers/tournament.js';
import type { ProblemOptions } from '../../src/svm/problem.js';
import type { Rows } from '../../src/svm/rows.js';
import { encodeExamples } from '../../src/training/lesson.js';
import { linksLesson } from '../../src/training/lessons.js';
import { resolveSettings, type TrainOptions } from '../../src/training/options.js';
import type { Sentence } from '../../src/treebank/sentence.js';

export interface Examples {
  readonly rows: Rows;
  readonly labels: Int32Array;
  readonly options: ProblemOptions;
}

/** The tournament's examples as plain vectors, which any SVM can take. */
export async function tournamentExamples(
  sentences: readonly Sentence[],
  given: TrainOptions,
): Promise<Examples> {
  const lesson = { ...linksLesson(resolveSettings(given), tournament), calibrated: false };
  const lexicon = new Lexicon(sentences[0].tagSet);
  const encoder = new Encoder(lexicon);
  const labels = new IntList();
  const analyses = sentences.map((sentence) => new Analysis(sentence, lexicon));
  await encodeExamples(lesson, encoder, labels, { analyses, pause: async () => {} });
  const { dictionary, rows } = rankFeatures(encoder, lesson.minCount);
  return { rows, labels: labels.view(), options: { ...lesson, templates: dictionary.templates } };
}
