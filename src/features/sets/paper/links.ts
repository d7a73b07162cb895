/* The features of the tournament paper. */
import { NO_HEAD, textOf } from '../../../sentence/sentence.js';
import type { Analysis } from '../../analysis.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import { standard, standardFeatures, wordWriter } from '../standard/links.js';

function candidateWriter(
  vectorizer: Vectorizer,
  role: string,
  dynamic: readonly DynamicKind[],
): (analysis: Analysis, texts: number[], heads: readonly number[], candidate: number) => void {
  const t = vectorizer.templates(role, ['case', 'next', 'childForm', 'childCase', 'parentPos', 'parentTag']);
  const leftmost = wordWriter(vectorizer, `${role}.leftmost`);
  const [forms, parent, cases] = (['A', 'C', 'case'] as const).map((kind) => dynamic.includes(kind));
  return ({ summaries }, texts, heads, candidate) => {
    vectorizer.addEach(t.case, summaries[candidate].cases);
    leftmost(summaries[candidate].first);
    if (candidate + 1 < texts.length) vectorizer.add(t.next, texts[candidate + 1]);
    for (let child = 0; child < candidate; child++) {
      if (heads[child] !== candidate) continue;
      if (forms) vectorizer.add(t.childForm, summaries[child].func.functionalForm);
      if (cases) vectorizer.addEach(t.childCase, summaries[child].cases);
    }
    if (parent && heads[candidate] !== NO_HEAD) {
      vectorizer.add(t.parentPos, summaries[heads[candidate]].head.pos);
      vectorizer.add(t.parentTag, summaries[heads[candidate]].head.tag);
    }
  };
}

function paperFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const t = vectorizer.templates('dependent', ['case', 'childForm']);
  const prepareStandard = standardFeatures(vectorizer);
  const writeCandidate = candidateWriter(vectorizer, 'candidate', dynamic);
  const writeRival = candidateWriter(vectorizer, 'rival', dynamic);
  const children = dynamic.includes('B');
  return (analysis) => {
    const { sentence, lexicon, summaries } = analysis;
    const writeStandard = prepareStandard(analysis);
    const texts = summaries.map(({ start, end }) => lexicon.symbol(textOf(sentence, start, end)));
    return (question) => {
      const { dependent, candidate, rival, heads } = question;
      writeStandard(question);
      vectorizer.addEach(t.case, summaries[dependent].cases);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) vectorizer.add(t.childForm, summaries[child].func.functionalForm);
      }
      writeCandidate(analysis, texts, heads, candidate);
      if (rival !== undefined) writeRival(analysis, texts, heads, rival);
    };
  };
}

/** `standard`, with the additions of Iwatate et al. (2008) and each algorithm's own dynamic features. */
export const paper: FeatureSet = { ...standard, links: paperFeatures, dynamic: 'paper' };
