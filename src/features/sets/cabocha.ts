/*
 * The features of CaboCha 0.69, under its own names, so that a feature's name is the string in its
 * dictionary. S is the dependent and D the candidate; G is the gap; H, F, L and R are a bunsetsu's
 * head word, function word, first word and last word.
 */
import type { TagSet } from '../../sentence/sentence.js';
import type { Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';
import { wordCache } from '../word-cache.js';
import { tokenOf, type Token } from './cabocha-tokens.js';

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

function tokenWriter(encoder: Encoder, prefix: string): (token: Token) => void {
  const [surface, form, ...levels] = ['S', 'F', 'P0', 'P1', 'P2', 'P3'].map((name) =>
    encoder.template(prefix + name),
  );
  return (token) => {
    encoder.add(surface, token.surface);
    for (let level = 0; level < token.levels.length; level++) encoder.add(levels[level], token.levels[level]);
    if (token.form !== undefined) encoder.add(form, token.form);
  };
}

function markTemplates(encoder: Encoder, prefix: string): Record<NonNullable<Token['mark']>, number> {
  const [punctuation, open, close] = ['PUNC', 'OB', 'CB'].map((name) => encoder.template(prefix + name));
  return { punctuation, open, close };
}

function chunkWriter(encoder: Encoder, prefix: string): (chunks: Chunks, at: number) => void {
  const [head, func, first, last] = [...'HFLR'].map((name) => tokenWriter(encoder, prefix + name));
  const [particle, opening, closing] = ['CASE', 'BOS', 'EOS'].map((name) => encoder.template(prefix + name));
  const marks = markTemplates(encoder, prefix);
  return (chunks, at) => {
    const chunk = chunks[at];
    head(chunk.head);
    func(chunk.func);
    first(chunk.first);
    last(chunk.last);
    for (const sign of chunk.signs) {
      if (sign.particle) encoder.add(particle, sign.surface);
      if (sign.mark === undefined) continue;
      encoder.add(marks[sign.mark], sign.surface);
      encoder.flag(marks[sign.mark], sign.mark !== 'punctuation');
    }
    encoder.flag(opening, at === 0);
    encoder.flag(closing, at === chunks.length - 1);
  };
}

function gapWriter(encoder: Encoder, role: string): PairWriter {
  const template = (name: string): number => encoder.template(role + name);
  const [distance, particle] = ['DIST', 'GCASE'].map(template);
  const [next, near, far] = ['1', '2-5', '6-'].map((text) => encoder.lexicon.symbol(text));
  const marks = markTemplates(encoder, `${role}G`);
  // By bits: 1 for an opening bracket, 2 for a closing one.
  const bracketStates = ['GNB', 'GOB', 'GCB', 'GBB'].map(template);
  return (chunks, dependent, candidate) => {
    let brackets = 0;
    for (let at = dependent + 1; at < candidate; at++) {
      const { func, signs } = chunks[at];
      if (func.particle) encoder.add(particle, func.surface);
      for (const { mark, surface } of signs) {
        if (mark !== undefined) encoder.add(marks[mark], surface);
        brackets |= mark === 'open' ? 1 : mark === 'close' ? 2 : 0;
      }
    }
    encoder.flag(bracketStates[brackets], true);
    encoder.add(distance, candidate - dependent === 1 ? next : candidate - dependent < 6 ? near : far);
  };
}

function candidateWriter(encoder: Encoder, role: string, children: boolean): PairWriter {
  const [nextFirst, nextHead, nextFunc, childForm] = ['RL', 'RH', 'RF', 'A'].map((name) =>
    encoder.template(role + name),
  );
  const writeChunk = chunkWriter(encoder, `${role}D`);
  const writeGap = gapWriter(encoder, role);
  return (chunks, dependent, candidate, heads) => {
    writeChunk(chunks, candidate);
    writeGap(chunks, dependent, candidate, heads);
    for (let child = dependent + 1; children && child < candidate; child++) {
      if (heads[child] === candidate) encoder.add(childForm, chunks[child].func.functionalForm);
    }
    if (candidate === chunks.length - 1) return;
    const { first, head, func } = chunks[candidate + 1];
    encoder.add(nextFirst, first.surface);
    encoder.add(nextHead, head.surface);
    encoder.add(nextFunc, func.surface);
  };
}

function cabochaFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const { lexicon } = encoder;
  const token = wordCache((word) => tokenOf(word, lexicon));
  const [previousFunc, childForm] = ['LF', 'a'].map((name) => encoder.template(name));
  const writeDependent = chunkWriter(encoder, 'S');
  const writeCandidate = candidateWriter(encoder, '', dynamic.includes('A'));
  // CaboCha has no tournament, but its features serve ours.
  const writeRival = candidateWriter(encoder, 'rival.', dynamic.includes('A'));
  const children = dynamic.includes('B');
  return ({ sentence, words }) => {
    const tokens = words.map(token);
    const chunks = sentence.bunsetsu.map(({ start, end }) => chunkOf(tokens, start, end, lexicon.tagSet));
    return ({ dependent, candidate, rival, heads }) => {
      writeDependent(chunks, dependent);
      if (dependent > 0) encoder.add(previousFunc, chunks[dependent - 1].func.surface);
      for (let child = 0; children && child < dependent; child++) {
        if (heads[child] === dependent) encoder.add(childForm, chunks[child].func.functionalForm);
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
