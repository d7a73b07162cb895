/*
 * The features of CaboCha 0.69, under its own names, so that a feature's name is the string in its
 * dictionary. S is the dependent and D the candidate; G is the gap; H, F, L and R are a bunsetsu's
 * head word, function word, first word and last word.
 */
import { weakMemo } from '../../../base/memo.js';
import type { TagSet } from '../../../sentence/sentence.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import type { Word } from '../../words/lexicon.js';
import { tokenOf, type Token } from './words.js';

interface Chunk {
  readonly head: Token;
  readonly func: Token;
  readonly first: Token;
  readonly last: Token;
  /** Its particles, punctuation and brackets. */
  readonly signs: readonly Token[];
}

type Chunks = readonly Chunk[];
type PairWriter = (chunks: Chunks, dependent: number, candidate: number, heads: readonly number[]) => void;

function chunkOf(tokens: readonly Token[], start: number, end: number, tagSet: TagSet): Chunk {
  const signs: Token[] = [];
  let head = start;
  let func = start;
  for (let at = start; at < end; at++) {
    const token = tokens[at];
    if (token.head) head = at;
    if (token.func) func = at;
    if (token.particle || token.mark !== undefined) signs.push(token);
  }
  if (tagSet !== 'juman') func = Math.max(head, func);
  return { head: tokens[head], func: tokens[func], first: tokens[start], last: tokens[end - 1], signs };
}

function tokenWriter(vectorizer: Vectorizer, prefix: string): (token: Token) => void {
  const [surface, form, ...levels] = ['S', 'F', 'P0', 'P1', 'P2', 'P3'].map((name) =>
    vectorizer.template(prefix + name),
  );
  return (token) => {
    vectorizer.add(surface, token.surface);
    for (let level = 0; level < token.levels.length; level++)
      vectorizer.add(levels[level], token.levels[level]);
    if (token.form !== undefined) vectorizer.add(form, token.form);
  };
}

function markTemplates(vectorizer: Vectorizer, prefix: string): Record<NonNullable<Token['mark']>, number> {
  const [punctuation, open, close] = ['PUNC', 'OB', 'CB'].map((name) => vectorizer.template(prefix + name));
  return { punctuation, open, close };
}

function chunkWriter(vectorizer: Vectorizer, prefix: string): (chunks: Chunks, at: number) => void {
  const [head, func, first, last] = [...'HFLR'].map((name) => tokenWriter(vectorizer, prefix + name));
  const [particle, opening, closing] = ['CASE', 'BOS', 'EOS'].map((name) =>
    vectorizer.template(prefix + name),
  );
  const marks = markTemplates(vectorizer, prefix);
  return (chunks, at) => {
    const chunk = chunks[at];
    head(chunk.head);
    func(chunk.func);
    first(chunk.first);
    last(chunk.last);
    for (const sign of chunk.signs) {
      if (sign.particle) vectorizer.add(particle, sign.surface);
      if (sign.mark === undefined) continue;
      vectorizer.add(marks[sign.mark], sign.surface);
      vectorizer.flag(marks[sign.mark], sign.mark !== 'punctuation');
    }
    vectorizer.flag(opening, at === 0);
    vectorizer.flag(closing, at === chunks.length - 1);
  };
}

function gapWriter(vectorizer: Vectorizer, role: string): PairWriter {
  const template = (name: string): number => vectorizer.template(role + name);
  const [distance, particle] = ['DIST', 'GCASE'].map(template);
  const [next, near, far] = ['1', '2-5', '6-'].map((text) => vectorizer.lexicon.symbol(text));
  const marks = markTemplates(vectorizer, `${role}G`);
  // By bits: 1 for an opening bracket, 2 for a closing one.
  const bracketStates = ['GNB', 'GOB', 'GCB', 'GBB'].map(template);
  return (chunks, dependent, candidate) => {
    let brackets = 0;
    for (let at = dependent + 1; at < candidate; at++) {
      const { func, signs } = chunks[at];
      if (func.particle) vectorizer.add(particle, func.surface);
      for (const { mark, surface } of signs) {
        if (mark !== undefined) vectorizer.add(marks[mark], surface);
        brackets |= mark === 'open' ? 1 : mark === 'close' ? 2 : 0;
      }
    }
    vectorizer.flag(bracketStates[brackets], true);
    vectorizer.add(distance, candidate - dependent === 1 ? next : candidate - dependent < 6 ? near : far);
  };
}

function candidateWriter(vectorizer: Vectorizer, role: string, children: boolean): PairWriter {
  const [nextFirst, nextHead, nextFunc, childForm] = ['RL', 'RH', 'RF', 'A'].map((name) =>
    vectorizer.template(role + name),
  );
  const writeChunk = chunkWriter(vectorizer, `${role}D`);
  const writeGap = gapWriter(vectorizer, role);
  return (chunks, dependent, candidate, heads) => {
    writeChunk(chunks, candidate);
    writeGap(chunks, dependent, candidate, heads);
    for (let child = dependent + 1; children && child < candidate; child++) {
      if (heads[child] === candidate) vectorizer.add(childForm, chunks[child].func.functionalForm);
    }
    if (candidate === chunks.length - 1) return;
    const { first, head, func } = chunks[candidate + 1];
    vectorizer.add(nextFirst, first.surface);
    vectorizer.add(nextHead, head.surface);
    vectorizer.add(nextFunc, func.surface);
  };
}

function cabochaFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const { lexicon } = vectorizer;
  const token = weakMemo((word: Word) => tokenOf(word, lexicon));
  const [previousFunc, childForm] = ['LF', 'a'].map((name) => vectorizer.template(name));
  const writeDependent = chunkWriter(vectorizer, 'S');
  const writeCandidate = candidateWriter(vectorizer, '', dynamic.includes('A'));
  // CaboCha has no tournament, but its features serve ours.
  const writeRival = candidateWriter(vectorizer, 'rival.', dynamic.includes('A'));
  const children = dynamic.includes('B');
  return ({ sentence, words }) => {
    const tokens = words.map(token);
    const chunks = sentence.bunsetsu.map(({ start, end }) => chunkOf(tokens, start, end, lexicon.tagSet));
    return ({ dependent, candidate, rival, heads }) => {
      writeDependent(chunks, dependent);
      if (dependent > 0) vectorizer.add(previousFunc, chunks[dependent - 1].func.surface);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) vectorizer.add(childForm, chunks[child].func.functionalForm);
      }
      writeCandidate(chunks, dependent, candidate, heads);
      if (rival !== undefined) writeRival(chunks, dependent, rival, heads);
    };
  };
}

const COSTS = [0.1, 1.8e-3, 3e-5, 1e-6];

export const cabocha: FeatureSet = {
  links: cabochaFeatures,
  dynamic: 'all',
  reachable: true,
  minCount: 2,
  // A game has more features than a pair, so its kernel values are larger and its α smaller.
  cost: (degree, algorithm) => COSTS[degree - 1] / (algorithm === 'tournament' ? 1.6 ** degree : 1),
};
