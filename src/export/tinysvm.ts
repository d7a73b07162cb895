/* TinySVM's model file, which J.DepP reads too. */
import { svmTarget } from './svm-tool.js';
import type { Svm } from './target.js';

/** TinySVM reads these lines by position and J.DepP by their comments. The last ends the header. */
export function tinySvmHeader({ degree, coefficients }: Svm): string[] {
  return [
    'TinySVM Version 0.09',
    '1 # kernel type',
    `${degree} # kernel parameter -d`,
    '1 # kernel parameter -g',
    '1 # kernel parameter -s',
    '1 # kernel parameter -r',
    'empty # kernel parameter -u',
    // It counts the threshold as a support vector.
    `${coefficients.length + 1} 0 ${coefficients.length} 0 # number of SVs/BSVs/number of training data/L1 loss`,
    '0 # threshold b',
  ];
}

export const tinysvm = svmTarget({
  name: 'TinySVM',
  header: tinySvmHeader,
  command: (examples, model) => `svm_classify -V ${examples} ${model}`,
});
