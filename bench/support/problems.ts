import { IntList } from '../../src/base/int-list.js';
import { rankFeatures } from '../../src/features/numbering/ranking.js';
import { Vectorizer } from '../../src/features/numbering/vectorizer.js';
import { tournament } from '../../src/parsers/tournament.js';
import type { ProblemOptions } from '../../src/engines/problem.js';
import type { Rows } from '../../src/sparse/rows.js';
import { analyse } from '../../src/training/tasks.js';
import { addExamples } from '../../src/training/steps/training-set.js';
import { linksTrainingSet } from '../../src/training/classifiers.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import type { TrainOptions } from '../../src/training/options/schema.js';
import type { Sentence } from '../../src/sentence/sentence.js';

export interface Examples {
  readonly rows: Rows;
  readonly signs: Int32Array;
  readonly options: ProblemOptions;
}

/** The tournament's examples as plain vectors, which any SVM can take. */
export async function tournamentExamples(
  sentences: readonly Sentence[],
  given: TrainOptions,
): Promise<Examples> {
  const trainingSet = { ...linksTrainingSet(resolveSettings(given), tournament), calibrated: false };
  const analyses = analyse({ sentences, tagSet: sentences[0].tagSet });
  const vectorizer = new Vectorizer(analyses[0].lexicon);
  const signs = new IntList();
  await addExamples(trainingSet, vectorizer, signs, { analyses, pause: async () => {} });
  const { dictionary, rows } = rankFeatures(vectorizer, trainingSet.minCount);
  return {
    rows,
    signs: signs.view().map(Math.sign),
    options: { ...trainingSet, templates: dictionary.templates },
  };
}
