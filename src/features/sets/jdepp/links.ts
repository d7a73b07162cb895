/*
 * The features of J.DepP, for its parser and its chunker. Each template is one of its slots, and
 * export/jdepp-slots.ts puts them in its order. It normalises nothing, and knows only JUMAN's tags.
 */
import { NO_HEAD } from '../../../sentence/sentence.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../../feature-set.js';
import { jdeppBoundaries } from './boundaries.js';
import { JDEPP_FIELDS, tokenCache, tokenWriters, type Token } from './words.js';

interface Chunk {
  readonly first: Token;
  readonly last: Token;
  /** Its last word that is not a symbol, and its last that is not a particle either. */
  readonly tail: Token | undefined;
  readonly head: Token | undefined;
  readonly particles: readonly number[];
  /** 0 for a period and a comma, 1 for a period, 2 for a comma, 3 for neither. */
  readonly punctuation: number;
  readonly opened: number;
  readonly closed: number;
}

type Chunks = readonly Chunk[];
type PairWriter = (chunks: Chunks, dependent: number, candidate: number, heads: readonly number[]) => void;

function chunkOf(tokens: readonly Token[], start: number, end: number): Chunk {
  const particles: number[] = [];
  let head: Token | undefined;
  let tail: Token | undefined;
  let punctuation = 3;
  let opened = 0;
  let closed = 0;
  for (let at = start; at < end; at++) {
    const { wordClass, mark, particle } = tokens[at].word;
    if (wordClass !== 'symbol') {
      tail = tokens[at];
      if (particle) particles.push(tail.surface);
      else head = tail;
    } else if (mark === 'period') punctuation &= 1;
    else if (mark === 'comma') punctuation &= 2;
    else if (mark === 'open') opened++;
    else if (mark === 'close') closed++;
  }
  return { first: tokens[start], last: tokens[end - 1], tail, head, particles, punctuation, opened, closed };
}

function bracketState(opened: number, closed: number): number {
  return opened > closed ? 0 : opened < closed ? 1 : opened === 0 ? 2 : 3;
}

function sameHead(a: Chunk | undefined, b: Chunk | undefined): boolean {
  return a?.head !== undefined && a.head.surface === b?.head?.surface;
}

function localWriter(vectorizer: Vectorizer, role: string): (chunk: Chunk, atEdge: boolean) => void {
  const t = vectorizer.templates(role, ['inner', 'brackets', 'punctuation', 'particle']);
  return (chunk, atEdge) => {
    vectorizer.add(t.inner, atEdge ? 0 : 1);
    vectorizer.add(t.brackets, bracketState(chunk.opened, chunk.closed));
    vectorizer.add(t.punctuation, chunk.punctuation);
    vectorizer.addEach(t.particle, chunk.particles);
  };
}

function gapWriter(vectorizer: Vectorizer, role: string, followLinks: boolean): PairWriter {
  const t = vectorizer.templates(`${role}.gap`, ['distance', 'brackets', 'particle']);
  return (chunks, dependent, candidate, heads) => {
    let opened = 0;
    let closed = 0;
    for (let at = dependent + 1; at < candidate; at++) {
      opened += chunks[at].opened;
      closed += chunks[at].closed;
    }
    vectorizer.add(t.distance, candidate - dependent === 1 ? 0 : candidate - dependent < 6 ? 1 : 2);
    vectorizer.add(t.brackets, bracketState(opened, closed));
    for (let at = dependent + 1; at < candidate; at++) {
      // Only the bunsetsu that compete with the dependent for this head count.
      while (followLinks && heads[at] !== NO_HEAD && heads[at] !== candidate) at = heads[at];
      if (at < candidate) vectorizer.addEach(t.particle, chunks[at].particles);
    }
  };
}

function candidateWriter(vectorizer: Vectorizer, role: string, followLinks: boolean): PairWriter {
  const [first, head, tail, last] = tokenWriters(vectorizer, role, JDEPP_FIELDS.candidate);
  const [nextFirst, nextHead, nextLast] = tokenWriters(vectorizer, `${role}.next`, JDEPP_FIELDS.next);
  const same = vectorizer.templates(`${role}.same`, ['previous', 'head', 'next']);
  const local = localWriter(vectorizer, role);
  const gap = gapWriter(vectorizer, role, followLinks);
  return (chunks, dependent, candidate, heads) => {
    const chunk = chunks[candidate];
    const next = chunks.at(candidate + 1);
    first(chunk.first);
    head(chunk.head);
    tail(chunk.tail);
    last(chunk.last);
    // Past the end of the sentence, J.DepP reads the sentence's first word.
    nextFirst((next ?? chunks[0]).first);
    nextHead(next?.head);
    nextLast(next?.last);
    vectorizer.flag(same.previous, dependent > 0 && sameHead(chunks[dependent - 1], chunk));
    vectorizer.flag(same.head, sameHead(chunks[dependent], chunk));
    vectorizer.flag(same.next, sameHead(chunks[dependent], next));
    local(chunk, next === undefined);
    gap(chunks, dependent, candidate, heads);
  };
}

function linkFeatures(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const token = tokenCache(vectorizer);
  const [previous, head, tail, last] = tokenWriters(vectorizer, 'dependent', JDEPP_FIELDS.dependent);
  const local = localWriter(vectorizer, 'dependent');
  const writeCandidate = candidateWriter(vectorizer, 'candidate', dynamic.includes('A'));
  const writeRival = candidateWriter(vectorizer, 'rival', dynamic.includes('A'));
  return ({ sentence, words }) => {
    const tokens = words.map(token);
    const chunks = sentence.bunsetsu.map(({ start, end }) => chunkOf(tokens, start, end));
    return ({ dependent, candidate, rival, heads }) => {
      const chunk = chunks[dependent];
      if (dependent > 0) previous(chunks[dependent - 1].last);
      head(chunk.head);
      tail(chunk.tail);
      last(chunk.last);
      local(chunk, dependent === 0);
      writeCandidate(chunks, dependent, candidate, heads);
      if (rival !== undefined) writeRival(chunks, dependent, rival, heads);
    };
  };
}

const COSTS = [0.1, 2e-3, 5e-5, 1.5e-6];

export const jdepp: FeatureSet = {
  links: linkFeatures,
  boundaries: jdeppBoundaries,
  dynamic: 'all',
  reachable: true,
  minCount: 1,
  // A game has more features than a pair, so its kernel values are larger and its α smaller.
  cost: (degree, algorithm) => COSTS[degree - 1] / (algorithm === 'tournament' ? 1.6 ** degree : 1),
};
