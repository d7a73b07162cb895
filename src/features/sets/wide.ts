/* `rich`, with every word of a bunsetsu, coordination, and more of the sentence: slower, and a little more accurate. */
import { NO_HEAD } from '../../sentence/sentence.js';
import type { Analysis } from '../analysis.js';
import type { Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';
import { Resemblance } from './resemblance.js';
import { rich } from './rich.js';

type Writer = (analysis: Analysis, question: Question, candidate: number, alike: Resemblance) => void;

function wordsWriter(encoder: Encoder, role: string): (analysis: Analysis, at: number) => void {
  const t = encoder.templates(role, ['word', 'auxiliary', 'beforeHead', 'script', 'firstCharacter']);
  return ({ words, summaries }, at) => {
    const { start, end, headAt, head, beforeHead } = summaries[at];
    for (let index = start; index < end; index++) {
      const word = words[index];
      if (word.wordClass === 'content' && index !== headAt) encoder.add(t.word, word.lemma);
      if (word.wordClass === 'function' && !word.particle) encoder.add(t.auxiliary, word.lemma);
    }
    if (beforeHead) encoder.add(t.beforeHead, beforeHead.tag);
    encoder.add(t.script, head.script);
    encoder.add(t.firstCharacter, head.firstCharacter);
  };
}

function coordinationWriter(encoder: Encoder, role: string): Writer {
  const t = encoder.templates(`${role}.same`, [
    'script',
    'kanji',
    'numeral',
    'stem',
    'ending',
    'points',
    'rank',
  ]);
  const before = encoder.templates(`${role}.same.previous`, ['ending', 'kind']);
  return ({ summaries }, { dependent }, candidate, alike) => {
    const [left, right] = [alike.stems[dependent], alike.stems[candidate]];
    const kanji = alike.sharedKanji(dependent, candidate);
    if (kanji > 0) encoder.add(t.kanji, kanji);
    encoder.flag(t.script, summaries[dependent].head.script === summaries[candidate].head.script);
    encoder.flag(t.numeral, left.numeral && right.numeral);
    encoder.flag(t.stem, left.lemma === right.lemma);
    encoder.flag(t.ending, summaries[dependent].ending === summaries[candidate].ending);
    const points = alike.points(dependent);
    let better = 0;
    for (let at = dependent + 1; at < points.length && better < 2; at++)
      better += Number(points[at] > points[candidate]);
    encoder.add(t.points, Math.min(points[candidate] >> 1, 6));
    encoder.add(t.rank, better);
    if (dependent === 0 || candidate === dependent + 1) return;
    encoder.flag(before.ending, summaries[dependent - 1].ending === summaries[candidate - 1].ending);
    encoder.flag(before.kind, alike.points(dependent - 1)[candidate - 1] >= 7);
  };
}

function clauseWriter(encoder: Encoder, role: string): Writer {
  const t = encoder.templates(role, ['gap.predicate', 'gap.commas', 'laterPredicates']);
  return ({ summaries }, { dependent }, candidate) => {
    let [commas, later] = [0, 0];
    for (let at = dependent + 1; at < candidate; at++) {
      commas += Number(summaries[at].comma);
      if (summaries[at].predicate) encoder.add(t['gap.predicate'], summaries[at].ending);
    }
    for (let at = candidate + 1; at < summaries.length && later < 2; at++)
      later += Number(summaries[at].predicate);
    encoder.add(t['gap.commas'], Math.min(commas, 2));
    encoder.add(t.laterPredicates, later);
  };
}

/** The kernel makes every pair of features, but these deserve more weight than the rest. */
function pairsWriter(encoder: Encoder, role: string): Writer {
  const run = encoder.run(`${role}.pair`, ['caseLemma', 'lemmas', 'forms', 'endingTag']);
  return ({ summaries, lexicon }, { dependent }, candidate) => {
    const [left, right] = [summaries[dependent], summaries[candidate]];
    encoder.addRun(run, [
      lexicon.join(left.func.functionalForm, right.head.lemma),
      lexicon.join(left.head.lemma, right.head.lemma),
      lexicon.join(left.ending, right.func.functionalForm),
      lexicon.join(left.ending, right.head.tag),
    ]);
  };
}

function childrenWriter(encoder: Encoder, role: string): Writer {
  const t = encoder.templates(`${role}.children`, ['count', 'sameCase', 'parallel', 'ending', 'lemma']);
  return ({ summaries }, { dependent, heads }, candidate) => {
    let count = 0;
    for (let child = dependent + 1; child < candidate; child++) {
      if (heads[child] !== candidate) continue;
      const { func, ending, head } = summaries[child];
      encoder.flag(t.sameCase, func.functionalForm === summaries[dependent].func.functionalForm);
      encoder.flag(
        t.parallel,
        dependent > 0 && func.functionalForm === summaries[dependent - 1].func.functionalForm,
      );
      if (count++ > 0) continue;
      encoder.add(t.ending, ending);
      encoder.add(t.lemma, head.lemma);
    }
    encoder.add(t.count, Math.min(count, 3));
  };
}

function parentWriter(encoder: Encoder, role: string): Writer {
  const t = encoder.templates(`${role}.parent`, ['ending', 'lemma']);
  return ({ summaries }, { heads }, candidate) => {
    if (heads[candidate] === NO_HEAD) return;
    encoder.add(t.ending, summaries[heads[candidate]].ending);
    encoder.add(t.lemma, summaries[heads[candidate]].head.lemma);
  };
}

function candidateWriter(encoder: Encoder, role: string, dynamic: readonly DynamicKind[]): Writer {
  const words = wordsWriter(encoder, role);
  const writers = [
    coordinationWriter(encoder, role),
    clauseWriter(encoder, role),
    pairsWriter(encoder, role),
  ];
  if (dynamic.includes('A')) writers.push(childrenWriter(encoder, role));
  if (dynamic.includes('C')) writers.push(parentWriter(encoder, role));
  return (analysis, question, candidate, alike) => {
    words(analysis, candidate);
    for (const write of writers) write(analysis, question, candidate, alike);
  };
}

function wideFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const prepareRich = rich.links(encoder, dynamic);
  const t = encoder.templates('dependent', [
    'previous.tag',
    'previous.lemma',
    'earlier',
    'root.ending',
    'root.pos',
  ]);
  const writeWords = wordsWriter(encoder, 'dependent');
  const writeCandidate = candidateWriter(encoder, 'candidate', dynamic);
  const writeRival = candidateWriter(encoder, 'rival', dynamic);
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
        encoder.add(t['previous.tag'], summaries[dependent - 1].head.tag);
        encoder.add(t['previous.lemma'], summaries[dependent - 1].head.lemma);
      }
      for (let at = 0; at < dependent - 1; at++) {
        if (summaries[at].func.particle || summaries[at].comma) encoder.add(t.earlier, summaries[at].ending);
      }
      encoder.add(t['root.ending'], root.ending);
      encoder.add(t['root.pos'], root.head.pos);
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
