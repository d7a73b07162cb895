import { IntList } from '../../src/base/int-list.js';
import { rankFeatures } from '../../src/features/ranking.js';
import { Encoder } from '../../src/features/encoder.js';
import { tournament } from '../../src/parsers/tournament.js';
import type { ProblemOptions } from '../../src/engines/problem.js';
import type { Rows } from '../../src/sparse/rows.js';
import { analyse } from '../../src/training/tasks.js';
import { encodeExamples } from '../../src/training/training-set.js';
import { linksTrainingSet } from '../../src/training/classifiers.js';
import { resolveSettings } from '../../src/training/options.js';
import type { TrainOptions } from '../../src/training/option-schema.js';
import type { Sentence } from '../../src/sentence/sentence.js';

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
  const trainingSet = { ...linksTrainingSet(resolveSettings(given), tournament), calibrated: false };
  const analyses = analyse({ sentences, tagSet: sentences[0].tagSet });
  const encoder = new Encoder(analyses[0].lexicon);
  const labels = new IntList();
  await encodeExamples(trainingSet, encoder, labels, { analyses, pause: async () => {} });
  const { dictionary, rows } = rankFeatures(encoder, trainingSet.minCount);
  return {
    rows,
    labels: labels.view().map(Math.sign),
    options: { ...trainingSet, templates: dictionary.templates },
  };
}
