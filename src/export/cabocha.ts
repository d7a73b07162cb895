/* The text model of CaboCha 0.69: a header, the feature dictionary and the support vectors. */
import { KakariError } from '../base/errors.js';
import { writeWhole } from '../base/files.js';
import { featureName } from '../features/numbering/dictionary.js';
import { countFeatures } from '../sparse/rows.js';
import type { TagSet } from '../sentence/sentence.js';
import { refusal, shellPath, svmOf, type Svm, type Target } from './target.js';
import { asLines, pieces, supportLines, type Numbering } from './vectors.js';

const POSSETS: Record<TagSet, string> = { juman: 'JUMAN', ipadic: 'IPA', unidic: 'UNIDIC' };

/** These would break a dictionary line, and no string that CaboCha makes of a surface holds one. */
const UNSPELLABLE = /[\0\t\n\r \p{Cs}]/u;

/**
 * The commonest features first, since only their pairs get its fast dense table. A feature that no
 * support vector has is left out: CaboCha would read its weight from past the end of that table.
 */
function numberFeatures({ dictionary, support }: Svm): { names: string[]; numbering: Numbering } {
  const counts = countFeatures(support, dictionary.templates.length);
  const numbering = new Int32Array(counts.length).fill(-1);
  const names: string[] = [];
  for (const id of counts.map((_, id) => id).sort((a, b) => counts[b] - counts[a] || a - b)) {
    const name = featureName(dictionary, id);
    if (counts[id] > 0 && !UNSPELLABLE.test(name)) numbering[id] = names.push(name) - 1;
  }
  return { names, numbering };
}

/** The dictionary, an empty line, and the support vectors. */
function body(svm: Svm): string[] {
  const { names, numbering } = numberFeatures(svm);
  const support = [...supportLines(svm, numbering, '')];
  if (names.length < 2 || support.some((line) => !line.includes(' '))) {
    throw new KakariError(
      'the model has too few features for CaboCha to compile',
      'Train on a larger treebank',
    );
  }
  return [...names.map((name, number) => `${number} ${name}\n`), '\n', ...support];
}

export const cabocha: Target = {
  check({ algorithm, features, degree }) {
    if (algorithm === 'shift-reduce' && features === 'cabocha' && degree === 2) return;
    throw refusal(
      `CaboCha runs only shift-reduce with cabocha features at degree 2, not ${algorithm} with ${features} features at degree ${degree}`,
      '--for cabocha',
    );
  },
  async write(model, path) {
    const posset = POSSETS[model.tagSet];
    const header = ['bias: 0.000000', 'charset: UTF8', 'degree: 2', `posset: ${posset}`, 'type: dep'];
    await writeWhole(path, pieces(asLines([...header, '']), body(svmOf(model, 'links'))));
    const compiled = shellPath(`${path}.bin`);
    return {
      files: [path],
      commands: [
        // Its default pruning changes about one head in 500.
        `cabocha-model-index -f UTF8 -t UTF8 -s 0 -n 0 ${shellPath(path)} ${compiled}`,
        `cabocha -I2 -f1 -P ${posset} -t UTF8 -m ${compiled} < bunsetsu.txt`,
      ],
      warnings: [],
    };
  },
};
