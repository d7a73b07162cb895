/* LIBSVM's model file. */
import { svmTarget } from './svm-tool.js';

export const libsvm = svmTarget({
  name: 'LIBSVM',
  header({ degree, coefficients, calibration }) {
    const positives = coefficients.filter((coefficient) => coefficient > 0).length;
    return [
      'svm_type c_svc',
      'kernel_type polynomial',
      `degree ${degree}`,
      'gamma 1',
      'coef0 1',
      'nr_class 2',
      `total_sv ${coefficients.length}`,
      'rho 0',
      'label 1 -1',
      // Its sigmoid is 1 / (1 + exp(A·score + B)).
      `probA ${-calibration.slope}`,
      `probB ${-calibration.offset}`,
      `nr_sv ${positives} ${coefficients.length - positives}`,
      'SV',
    ];
  },
  command: (examples, model) => `svm-predict ${examples} ${model} predictions.txt`,
});
