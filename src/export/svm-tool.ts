/* What the exports to general SVM tools share: the parser's classifier, its dictionary, and a corpus's examples. */
import { existsSync } from 'node:fs';
import { KakariError } from '../base/errors.js';
import { writeWhole } from '../base/files.js';
import { Analysis } from '../features/analysis.js';
import { featureName, type Dictionary } from '../features/numbering/dictionary.js';
import { Vectorizer } from '../features/numbering/vectorizer.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { Lexicon } from '../features/words/lexicon.js';
import { simpleAlgorithm } from '../parsers/algorithms.js';
import type { Model } from '../model/model.js';
import { rowAt } from '../sparse/rows.js';
import { escapeControls } from '../formats/io/writing/base-writer.js';
import { headsOf, type Sentence } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { refusal, shellPath, svmOf, type Svm, type Target } from './target.js';
import { asLines, fromOne, signText, pieces, supportLines, vectorLine } from './vectors.js';

interface SvmTool {
  readonly name: string;
  /** The lines before the support vectors. */
  header(svm: Svm): string[];
  /** Both paths are ready for the shell. */
  command(examples: string, model: string): string;
}

const SUFFIXES = ['', '.features', '.examples'];

export function svmTarget(tool: SvmTool): Target {
  return {
    takesExamples: true,
    suffixes: SUFFIXES,
    check({ algorithm }) {
      const simple = simpleAlgorithm(algorithm);
      if (simple && !simple.online) return;
      const cause = `${tool.name} runs one two-class SVM, and the ${algorithm} parser is not one`;
      throw refusal(cause, '--algorithm tournament');
    },
    async write(model, path, { examples }) {
      const svm = svmOf(model, 'links');
      if (examples) checkTags(examples, model);
      const [, featuresPath, examplesPath] = SUFFIXES.map((suffix) => path + suffix);
      await writeWhole(path, pieces(asLines(tool.header(svm)), supportLines(svm, fromOne(svm))));
      await writeWhole(featuresPath, pieces(dictionaryLines(svm.dictionary)));
      if (examples) await writeWhole(examplesPath, pieces(exampleLines(model, examples)));
      const stale = !examples && existsSync(examplesPath);
      return {
        files: [path, featuresPath, ...(examples ? [examplesPath] : [])],
        commands: [tool.command(examples ? shellPath(examplesPath) : 'EXAMPLES', shellPath(path))],
        warnings: stale
          ? [`${examplesPath} is from an earlier export, and may number its features otherwise`]
          : [],
      };
    },
  };
}

function checkTags(examples: readonly Sentence[], { tagSet }: Model): void {
  const stray = examples.find((sentence) => sentence.tagSet !== tagSet);
  if (stray === undefined) return;
  const [given, wanted] = [TAG_SET_NAMES[stray.tagSet], TAG_SET_NAMES[tagSet]];
  const cause = `the examples have ${given} tags, but the model was trained on ${wanted} tags`;
  throw new KakariError(cause, `Give a treebank with ${wanted} tags`, stray);
}

function* dictionaryLines(dictionary: Dictionary): Iterable<string> {
  for (const id of dictionary.templates.keys())
    yield `${id + 1}\t${escapeControls(featureName(dictionary, id))}\n`;
}

/** The examples that training would draw from these trees, in the features that the model knows. */
function* exampleLines(
  { settings, tagSet, classifiers }: Model,
  sentences: readonly Sentence[],
): Iterable<string> {
  const set = FEATURE_SETS[settings.features];
  const algorithm = simpleAlgorithm(settings.algorithm)!;
  const numbering = fromOne(classifiers.links);
  const lexicon = new Lexicon(tagSet);
  const vectorizer = new Vectorizer(lexicon, classifiers.links.dictionary);
  const extractor = set.links(vectorizer, settings.dynamic);
  for (const sentence of sentences) {
    const extract = extractor(new Analysis(sentence, lexicon));
    for (const { question, positive } of algorithm.examples(headsOf(sentence), set.reachable)) {
      extract(question);
      vectorizer.endRow();
      yield vectorLine(signText(positive), rowAt(vectorizer.rows.view(), 0), numbering);
      vectorizer.rows.clear();
    }
  }
}
