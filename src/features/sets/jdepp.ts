/*
 * The features of J.DepP, for its parser and its chunker. Each template is one of its slots, and
 * export/jdepp-slots.ts puts them in its order. It normalises nothing, and knows only JUMAN's tags.
 */
import { NO_HEAD } from '../../sentence/sentence.js';
import type { Encoder } from '../encoder.js';
import type { DynamicKind, Extractor, FeatureSet, Question } from '../feature-set.js';
import type { Word } from '../lexicon.js';
import { wordCache } from '../word-cache.js';

/** Numbers are symbols. */
interface Token {
  readonly word: Word;
  readonly surface: number;
  readonly subpos: number;
}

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
type Field = 'surface' | 'pos' | 'subpos' | 'form';

const ALL_FIELDS: readonly Field[] = ['surface', 'pos', 'subpos', 'form'];
const ALL_BUT_POS: readonly Field[] = ['surface', 'subpos', 'form'];

/** The fields that are read of each word: of the dependent, of a candidate, and around a boundary. */
export const JDEPP_FIELDS = {
  dependent: { previous: ['surface'], head: ALL_BUT_POS, tail: ALL_FIELDS, last: ['surface'] },
  candidate: { first: ['surface', 'subpos'], head: ALL_FIELDS, tail: ALL_BUT_POS, last: ['subpos'] },
  next: { first: ['surface'], head: ['surface'], last: ['surface'] },
  word: { '-2': ALL_BUT_POS, '-1': ALL_FIELDS, '+0': ALL_FIELDS, '+1': ['surface'], '+2': ['surface'] },
} satisfies Record<string, Record<string, readonly Field[]>>;

type TokenWriter = (token: Token | undefined) => void;

function tokenWriters(
  encoder: Encoder,
  role: string,
  words: Record<string, readonly Field[]>,
): TokenWriter[] {
  return Object.entries(words).map(([name, fields]) => {
    const [surface, pos, subpos, form] = ALL_FIELDS.map((field) =>
      fields.includes(field) ? encoder.template(`${role}.${name}.${field}`) : -1,
    );
    return (token) => {
      if (token === undefined) return;
      if (surface >= 0) encoder.add(surface, token.surface);
      if (pos >= 0) encoder.add(pos, token.word.pos);
      if (subpos >= 0) encoder.add(subpos, token.subpos);
      if (form >= 0) encoder.add(form, token.word.conjugationForm);
    };
  });
}

function tokenCache({ lexicon }: Encoder): (word: Word) => Token {
  return wordCache((word) => ({
    word,
    surface: lexicon.symbol(word.morpheme.surface),
    subpos: lexicon.symbol(word.morpheme.subpos),
  }));
}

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

function localWriter(encoder: Encoder, role: string): (chunk: Chunk, atEdge: boolean) => void {
  const t = encoder.templates(role, ['inner', 'brackets', 'punctuation', 'particle']);
  return (chunk, atEdge) => {
    encoder.add(t.inner, atEdge ? 0 : 1);
    encoder.add(t.brackets, bracketState(chunk.opened, chunk.closed));
    encoder.add(t.punctuation, chunk.punctuation);
    encoder.addEach(t.particle, chunk.particles);
  };
}

function gapWriter(encoder: Encoder, role: string, followLinks: boolean): PairWriter {
  const t = encoder.templates(`${role}.gap`, ['distance', 'brackets', 'particle']);
  return (chunks, dependent, candidate, heads) => {
    let opened = 0;
    let closed = 0;
    for (let at = dependent + 1; at < candidate; at++) {
      opened += chunks[at].opened;
      closed += chunks[at].closed;
    }
    encoder.add(t.distance, candidate - dependent === 1 ? 0 : candidate - dependent < 6 ? 1 : 2);
    encoder.add(t.brackets, bracketState(opened, closed));
    for (let at = dependent + 1; at < candidate; at++) {
      // Only the bunsetsu that compete with the dependent for this head count.
      while (followLinks && heads[at] !== NO_HEAD && heads[at] !== candidate) at = heads[at];
      if (at < candidate) encoder.addEach(t.particle, chunks[at].particles);
    }
  };
}

function candidateWriter(encoder: Encoder, role: string, followLinks: boolean): PairWriter {
  const [first, head, tail, last] = tokenWriters(encoder, role, JDEPP_FIELDS.candidate);
  const [nextFirst, nextHead, nextLast] = tokenWriters(encoder, `${role}.next`, JDEPP_FIELDS.next);
  const same = encoder.templates(`${role}.same`, ['previous', 'head', 'next']);
  const local = localWriter(encoder, role);
  const gap = gapWriter(encoder, role, followLinks);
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
    encoder.flag(same.previous, dependent > 0 && sameHead(chunks[dependent - 1], chunk));
    encoder.flag(same.head, sameHead(chunks[dependent], chunk));
    encoder.flag(same.next, sameHead(chunks[dependent], next));
    local(chunk, next === undefined);
    gap(chunks, dependent, candidate, heads);
  };
}

function linkFeatures(encoder: Encoder, dynamic: readonly DynamicKind[]): Extractor<Question> {
  const token = tokenCache(encoder);
  const [previous, head, tail, last] = tokenWriters(encoder, 'dependent', JDEPP_FIELDS.dependent);
  const local = localWriter(encoder, 'dependent');
  const writeCandidate = candidateWriter(encoder, 'candidate', dynamic.includes('A'));
  const writeRival = candidateWriter(encoder, 'rival', dynamic.includes('A'));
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

function boundaryFeatures(encoder: Encoder): Extractor<number> {
  const token = tokenCache(encoder);
  const writers = tokenWriters(encoder, 'word', JDEPP_FIELDS.word);
  return ({ words }) => {
    const tokens = words.map(token);
    return (start) => {
      const end = Math.min(start + 3, tokens.length);
      for (let at = Math.max(start - 2, 0); at < end; at++) writers[at - start + 2](tokens[at]);
    };
  };
}

const COSTS = [0.1, 2e-3, 5e-5, 1.5e-6];

export const jdepp: FeatureSet = {
  links: linkFeatures,
  boundaries: boundaryFeatures,
  dynamic: 'all',
  reachable: true,
  minCount: 1,
  // A game has more features than a pair, so its kernel values are larger and its α smaller.
  cost: (degree, algorithm) => COSTS[degree - 1] / (algorithm === 'tournament' ? 1.6 ** degree : 1),
};
