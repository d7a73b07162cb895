/* `rich`, with every word of a bunsetsu, coordination, and more of the sentence: slower, and a little more accurate. */
import { NO_HEAD } from '../../../sentence/sentence.js';
import type { Analysis } from '../../analysis.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import { Resemblance } from './resemblance.js';
import { rich } from '../rich/links.js';

type Writer = (analysis: Analysis, question: Question, candidate: number, alike: Resemblance) => void;

function wordsWriter(vectorizer: Vectorizer, role: string): (analysis: Analysis, at: number) => void {
  const t = vectorizer.templates(role, ['word', 'auxiliary', 'beforeHead', 'script', 'firstCharacter']);
  return ({ words, summaries }, at) => {
    const { start, end, headAt, head, beforeHead } = summaries[at];
    for (let index = start; index < end; index++) {
      const word = words[index];
      if (word.wordClass === 'content' && index !== headAt) vectorizer.add(t.word, word.lemma);
      if (word.wordClass === 'function' && !word.particle) vectorizer.add(t.auxiliary, word.lemma);
    }
    if (beforeHead) vectorizer.add(t.beforeHead, beforeHead.tag);
    vectorizer.add(t.script, head.script);
    vectorizer.add(t.firstCharacter, head.firstCharacter);
  };
}

function coordinationWriter(vectorizer: Vectorizer, role: string): Writer {
  const t = vectorizer.templates(`${role}.same`, [
    'script',
    'kanji',
    'numeral',
    'stem',
    'ending',
    'points',
    'rank',
  ]);
  const before = vectorizer.templates(`${role}.same.previous`, ['ending', 'kind']);
  return ({ summaries }, { dependent }, candidate, alike) => {
    const [left, right] = [alike.stems[dependent], alike.stems[candidate]];
    const kanji = alike.sharedKanji(dependent, candidate);
    if (kanji > 0) vectorizer.add(t.kanji, kanji);
    vectorizer.flag(t.script, summaries[dependent].head.script === summaries[candidate].head.script);
    vectorizer.flag(t.numeral, left.numeral && right.numeral);
    vectorizer.flag(t.stem, left.lemma === right.lemma);
    vectorizer.flag(t.ending, summaries[dependent].ending === summaries[candidate].ending);
    const points = alike.points(dependent);
    let better = 0;
    for (let at = dependent + 1; at < points.length && better < 2; at++)
      better += Number(points[at] > points[candidate]);
    vectorizer.add(t.points, Math.min(points[candidate] >> 1, 6));
    vectorizer.add(t.rank, better);
    if (dependent === 0 || candidate === dependent + 1) return;
    vectorizer.flag(before.ending, summaries[dependent - 1].ending === summaries[candidate - 1].ending);
    vectorizer.flag(before.kind, alike.points(dependent - 1)[candidate - 1] >= 7);
  };
}

function clauseWriter(vectorizer: Vectorizer, role: string): Writer {
  const t = vectorizer.templates(role, ['gap.predicate', 'gap.commas', 'laterPredicates']);
  return ({ summaries }, { dependent }, candidate) => {
    let [commas, later] = [0, 0];
    for (let at = dependent + 1; at < candidate; at++) {
      commas += Number(summaries[at].comma);
      if (summaries[at].predicate) vectorizer.add(t['gap.predicate'], summaries[at].ending);
    }
    for (let at = candidate + 1; at < summaries.length && later < 2; at++)
      later += Number(summaries[at].predicate);
    vectorizer.add(t['gap.commas'], Math.min(commas, 2));
    vectorizer.add(t.laterPredicates, later);
  };
}

/** The kernel makes every pair of features, but these deserve more weight than the rest. */
function pairsWriter(vectorizer: Vectorizer, role: string): Writer {
  const run = vectorizer.run(`${role}.pair`, ['caseLemma', 'lemmas', 'forms', 'endingTag']);
  return ({ summaries, lexicon }, { dependent }, candidate) => {
    const [left, right] = [summaries[dependent], summaries[candidate]];
    vectorizer.addRun(run, [
      lexicon.join(left.func.functionalForm, right.head.lemma),
      lexicon.join(left.head.lemma, right.head.lemma),
      lexicon.join(left.ending, right.func.functionalForm),
      lexicon.join(left.ending, right.head.tag),
    ]);
  };
}

function childrenWriter(vectorizer: Vectorizer, role: string): Writer {
  const t = vectorizer.templates(`${role}.children`, ['count', 'sameCase', 'parallel', 'ending', 'lemma']);
  return ({ summaries }, { dependent, heads }, candidate) => {
    let count = 0;
    for (let child = dependent + 1; child < candidate; child++) {
      if (heads[child] !== candidate) continue;
      const { func, ending, head } = summaries[child];
      vectorizer.flag(t.sameCase, func.functionalForm === summaries[dependent].func.functionalForm);
      vectorizer.flag(
        t.parallel,
        dependent > 0 && func.functionalForm === summaries[dependent - 1].func.functionalForm,
      );
      if (count++ > 0) continue;
      vectorizer.add(t.ending, ending);
      vectorizer.add(t.lemma, head.lemma);
    }
    vectorizer.add(t.count, Math.min(count, 3));
  };
}

function parentWriter(vectorizer: Vectorizer, role: string): Writer {
  const t = vectorizer.templates(`${role}.parent`, ['ending', 'lemma']);
  return ({ summaries }, { heads }, candidate) => {
    if (heads[candidate] === NO_HEAD) return;
    vectorizer.add(t.ending, summaries[heads[candidate]].ending);
    vectorizer.add(t.lemma, summaries[heads[candidate]].head.lemma);
  };
}

function candidateWriter(vectorizer: Vectorizer, role: string, dynamic: readonly DynamicKind[]): Writer {
  const words = wordsWriter(vectorizer, role);
  const writers = [
    coordinationWriter(vectorizer, role),
    clauseWriter(vectorizer, role),
    pairsWriter(vectorizer, role),
  ];
  if (dynamic.includes('A')) writers.push(childrenWriter(vectorizer, role));
  if (dynamic.includes('C')) writers.push(parentWriter(vectorizer, role));
  return (analysis, question, candidate, alike) => {
    words(analysis, candidate);
    for (const write of writers) write(analysis, question, candidate, alike);
  };
}

function wideFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const prepareRich = rich.links(vectorizer, dynamic);
  const t = vectorizer.templates('dependent', [
    'previous.tag',
    'previous.lemma',
    'earlier',
    'root.ending',
    'root.pos',
  ]);
  const writeWords = wordsWriter(vectorizer, 'dependent');
  const writeCandidate = candidateWriter(vectorizer, 'candidate', dynamic);
  const writeRival = candidateWriter(vectorizer, 'rival', dynamic);
  return (analysis) => {
    const { summaries } = analysis;
    const writeRich = prepareRich(analysis);
    const alike = new Resemblance(analysis);
    const root = summaries[summaries.length - 1];
    return (question) => {
      const { dependent, candidate, rival } = question;
      writeRich(question);
      writeWords(analysis, dependent);
      if (dependent > 0) {
        vectorizer.add(t['previous.tag'], summaries[dependent - 1].head.tag);
        vectorizer.add(t['previous.lemma'], summaries[dependent - 1].head.lemma);
      }
      for (let at = 0; at < dependent - 1; at++) {
        if (summaries[at].func.particle || summaries[at].comma)
          vectorizer.add(t.earlier, summaries[at].ending);
      }
      vectorizer.add(t['root.ending'], root.ending);
      vectorizer.add(t['root.pos'], root.head.pos);
      writeCandidate(analysis, question, candidate, alike);
      if (rival !== undefined) writeRival(analysis, question, rival, alike);
    };
  };
}

export const wide: FeatureSet = {
  ...rich,
  links: wideFeatures,
  // More features make each kernel value larger.
  cost: (degree, algorithm) => rich.cost(degree, algorithm) / 1.3 ** degree,
};
