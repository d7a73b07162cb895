/* A model folder of J.DepP: one dictionary of strings, and a TinySVM model each for the chunker and the parser. */
import { KakariError } from '../base/errors.js';
import type { Content } from '../base/files.js';
import type { AlgorithmName } from '../parsers/algorithms.js';
import { rowAt } from '../sparse/rows.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { doubleArray } from './double-array.js';
import { writeFolder } from './folder.js';
import { featureNumbers, SLOTS, vocabularyOf, type Layout, type Vocabulary } from './jdepp-slots.js';
import { refusal, shellPath, svmOf, type Svm, type Target } from './target.js';
import { tinySvmHeader } from './tinysvm.js';
import { asLines, signText, pieces, supportLines, vectorLine, type Numbering } from './vectors.js';

/** Its `-p` for each algorithm that it shares with us. */
const PARSERS: Partial<Record<AlgorithmName, number>> = { 'shift-reduce': 0, 'all-pairs': 2, tournament: 3 };

/** Our files, and the caches that J.DepP puts beside them. */
const OWN_FILES = /^(dic\.utf8|(chunk|depnd\.p\d)(\..+)?)$/;

/** Enough examples to rank the frequent features and to fill its cache of partial sums. */
const SAMPLE_SIZE = 5000;

function dictionaryFile({ ids, particles }: Vocabulary): Content {
  const counts = Uint32Array.of(particles, ids.size);
  return [counts, doubleArray([...ids.keys()])].map(
    ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
  );
}

/** It will not start without training examples. A model keeps only its support vectors, so some of those stand in. */
function* sampleLines({ support, coefficients }: Svm, numbering: Numbering): Iterable<string> {
  const step = Math.ceil(coefficients.length / SAMPLE_SIZE);
  for (let sv = 0; sv < coefficients.length; sv += step) {
    yield vectorLine(signText(coefficients[sv] > 0), rowAt(support, sv), numbering);
  }
}

function classifierFiles(name: string, svm: Svm & Layout, vocabulary: Vocabulary): Record<string, Content> {
  const numbering = featureNumbers(svm, vocabulary);
  const header = tinySvmHeader(svm);
  // Without these it would fit its own sigmoid to the sample, which is all hard cases.
  header.splice(-1, 0, `${-svm.calibration.slope} # sigmoid A`, `${-svm.calibration.offset} # sigmoid B`);
  const sample = [...pieces(sampleLines(svm, numbering))];
  return {
    [name]: pieces(asLines(header), supportLines(svm, numbering)),
    [`${name}.train`]: sample,
    [`${name}.event`]: sample,
  };
}

/** Both modes are exact. Expanding the kernel into weights is faster, but past degree 2 takes gigabytes. */
function classifierOptions({ degree }: Svm): string {
  return degree > 2 ? '-t 0' : '-t 1';
}

export const jdepp: Target = {
  // The folder guards itself: it replaces only an earlier export.
  suffixes: [],
  check({ algorithm, features, dynamic, retokenize }) {
    const options = `--for jdepp${algorithm in PARSERS ? ` --algorithm ${algorithm}` : ''}`;
    if (!(algorithm in PARSERS))
      throw refusal(`J.DepP runs only ${Object.keys(PARSERS).join(', ')}, not ${algorithm}`, options);
    if (features !== 'jdepp') throw refusal(`J.DepP computes only jdepp features, not ${features}`, options);
    if (!dynamic.includes('A'))
      throw refusal('J.DepP always uses dynamic features of kind A, and this model does not', options);
    if (retokenize) throw refusal('J.DepP reads JUMAN tags, and --retokenize gives IPADIC tags', options);
  },
  async write(model, path) {
    const { algorithm, beam } = model.settings;
    if (model.tagSet !== 'juman') {
      throw new KakariError(
        `J.DepP reads JUMAN tags, and this model has ${TAG_SET_NAMES[model.tagSet]} tags`,
        'Run `kakari train CORPUS --for jdepp -o MODEL` on a JUMAN treebank; `--for cabocha` takes any tags',
      );
    }
    const parser = { ...svmOf(model, 'links'), slots: algorithm === 'tournament' ? SLOTS.game : SLOTS.pair };
    const chunker = model.classifiers.boundaries && { ...svmOf(model, 'boundaries'), slots: SLOTS.boundary };
    const vocabulary = vocabularyOf(chunker ? [parser, chunker] : [parser]);
    const files = await writeFolder(path, OWN_FILES, {
      'dic.utf8': dictionaryFile(vocabulary),
      ...classifierFiles(`depnd.p${PARSERS[algorithm]}`, parser, vocabulary),
      ...(chunker && classifierFiles('chunk', chunker, vocabulary)),
    });
    // After each `--` come options for its learner, its chunker and its parser.
    const start = `jdepp -p ${PARSERS[algorithm]} -m ${shellPath(path)}`;
    const commands = [`${start} -I 2 -v -1 -- -- -- ${classifierOptions(parser)} < bunsetsu.txt`];
    if (chunker)
      commands.push(
        `${start} -- -- ${classifierOptions(chunker)} -- ${classifierOptions(parser)} < morphemes.txt`,
      );
    const warnings =
      beam > 1
        ? [`J.DepP has no beam: it will parse as \`kakari parse --beam 1\` does, not --beam ${beam}`]
        : [];
    return { files, commands, warnings };
  },
};
