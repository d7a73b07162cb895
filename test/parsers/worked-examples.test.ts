import { describe, expect, it } from 'vitest';
import { allPairs } from '../../src/parsers/all-pairs.js';
import { bilateral } from '../../src/parsers/bilateral.js';
import { cascaded } from '../../src/parsers/cascaded.js';
import { mst } from '../../src/parsers/mst.js';
import { combine, preference } from '../../src/parsers/preference.js';
import { tournament } from '../../src/parsers/tournament.js';
import { drive, examplesOf, goldAnswers, notingLearner, parse, tableAnswers } from './support.js';

/** 彼は/本を/読まない/人だ。 */
const READER = [3, 2, 3, -1];
const close = (value) => expect.closeTo(value, 6);
const brief = (asked) => asked.map((question) => question.join('')).join(' ');

describe('tournament', () => {
  const games = (text, gold) => {
    const bunsetsu = text.split('/');
    return examplesOf(tournament, gold).map(([dependent, nearer, farther, right]) =>
      [bunsetsu[dependent], bunsetsu[nearer], bunsetsu[farther], right ? 'RIGHT' : 'LEFT'].join(' '),
    );
  };

  it('makes the four examples of its paper', () => {
    expect(games('彼は/本を/読まない/人だ', READER)).toEqual([
      '彼は 本を 人だ RIGHT',
      '彼は 読まない 人だ RIGHT',
      '本を 読まない 人だ LEFT',
    ]);
    expect(games('彼は/本を/読まない', [2, 2, -1])).toEqual(['彼は 本を 読まない RIGHT']);
  });

  it("has the champion meet only the next bunsetsu's ancestors", () => {
    const gold = [4, 3, 3, 4, -1];
    expect(brief(parse(tournament, 5, goldAnswers(gold)).asked)).toBe('234 123 134 013 014');
  });

  it('leaves out candidates that would cross a link only when asked to', () => {
    const rivalsOfFirst = (reachable) =>
      examplesOf(tournament, [3, 3, 3, -1], reachable).flatMap(([dependent, nearer]) =>
        dependent === 0 ? [nearer] : [],
      );
    expect(rivalsOfFirst(false)).toEqual([1, 2]);
    expect(rivalsOfFirst(true)).toEqual([1]);
  });
});

describe('all-pairs', () => {
  it('makes an example of every pair', () => {
    expect(examplesOf(allPairs, READER).map((example) => example.join(' '))).toEqual([
      '0 1 false',
      '0 2 false',
      '0 3 true',
      '1 2 true',
      '1 3 false',
      '2 3 true',
    ]);
  });

  const probabilities = (table) => (question) => -Math.log(1 / tableAnswers(table)(question) - 1);

  it('finds with a beam the likeliest tree, which the greedy choice misses', () => {
    const answers = probabilities({ '1 2': 0.45, '1 3': 0.55, '0 1': 0.01, '0 2': 0.6, '0 3': 0.19 });
    expect(parse(allPairs, 4, answers, 1).heads).toEqual([3, 3, 3, -1]);
    const { heads, logProbability, confidences } = parse(allPairs, 4, answers, 5);
    expect(heads).toEqual([2, 2, 3, -1]);
    expect(Math.exp(logProbability)).toBeCloseTo(0.45 * 0.6);
    expect(confidences).toEqual([0.6 / 0.8, 0.45, 1, 1].map(close));
  });

  it('gives trees whose probabilities sum to 1 at most', () => {
    const { trees } = parse(allPairs, 3, probabilities({ '0 1': 0.6, '0 2': 0.9 }), 5);
    expect(trees.map(({ logProbability }) => Math.exp(logProbability))).toEqual([0.6, 0.4].map(close));
  });
});

describe('cascaded', () => {
  it('parses 彼は/彼女の/温かい/真心に/感動した。 in rounds', () => {
    // O O D D, and 温かい goes; O D D, and 彼女の goes; O D, and 真心に goes. 彼は is not asked twice about 彼女の.
    expect(examplesOf(cascaded, [4, 3, 3, 4, -1]).map((example) => example.join(' '))).toEqual([
      '0 1 false',
      '1 2 false',
      '2 3 true',
      '1 3 true',
      '0 3 false',
    ]);
  });

  it("keeps a D that follows a D, and so knows a candidate's head", () => {
    const seen = Array.from(
      cascaded.examples([2, 2, 3, 4, -1]),
      ({ question: { dependent, candidate, heads } }) => [dependent, candidate, heads[candidate]],
    );
    expect(seen.at(-1)).toEqual([0, 2, 3]);
  });

  it('asks an O again once it has gained a dependent', () => {
    expect(brief(parse(cascaded, 6, goldAnswers([2, 2, 5, 5, 5, -1])).asked)).toBe('01 12 23 34 02 23');
  });
});

describe('preference', () => {
  const scores = { '1 2': Math.log(3), '1 3': 0, '0 1': 0, '0 2': 0, '0 3': Math.log(2) };

  it('takes a softmax over the head chain, from right to left', () => {
    const { heads, confidences } = parse(preference, 4, tableAnswers(scores));
    expect(heads).toEqual(READER);
    expect(confidences).toEqual([1 / 2, 3 / 4, 1, 1].map(close));
  });

  it('steps along the gradient of the log-likelihood', () => {
    const learner = notingLearner(scores);
    expect(preference.online.teach(READER, learner, true)).toBeCloseTo(-Math.log(3 / 8));
    expect(Object.fromEntries(learner.updates)).toEqual({
      '0 1': close(-1 / 4),
      '0 2': close(-1 / 4),
      '0 3': close(1 / 2),
      '1 2': close(1 / 4),
      '1 3': close(-1 / 4),
    });
  });

  it("combined, keeps the cascaded parser's links up to distance 3 and chooses the rest", () => {
    const { result, asked } = drive(combine({ heads: [4, 4, 3, 4, 5, -1] }, 1), ({ candidate }) => candidate);
    expect(result[0].heads).toEqual([5, 4, 3, 4, 5, -1]);
    expect(brief(asked)).toBe('01 04 05');
  });
});

describe('mst', () => {
  const scores = { '0 1': 1, '0 2': 5, '0 3': 0, '1 2': 2, '1 3': 3, '2 3': 0 };

  it("gives up a dependent's best head when it would cross a better link", () => {
    expect(parse(mst, 4, tableAnswers(scores)).heads).toEqual([2, 2, 3, -1]);
  });

  it('moves the gold tree ahead of its worst rival by the number of wrong heads', () => {
    const learner = notingLearner(scores);
    mst.online.teach(READER, learner);
    expect(learner.updates).toEqual([[['0 3'], ['0 2'], 6]]);
  });
});

describe('bilateral', () => {
  const scores = { '0 1': -2, '1 2': 0.5, '0 2': -0.75, '0 3': -0.25 };

  it('makes the sure links forward, and the open ones backward', () => {
    const { heads, asked } = parse(bilateral, 4, tableAnswers(scores));
    expect(heads).toEqual(READER);
    expect(brief(asked)).toBe('01 12 02 03 01 02 03');
    expect(parse(bilateral, 4, tableAnswers({ ...scores, '0 2': -0.1 })).heads).toEqual([2, 2, 3, -1]);
  });

  it('learns each asked pair, then ranks the candidates of a true link that scored below zero', () => {
    const learner = notingLearner(scores);
    bilateral.online.teach(READER, learner);
    expect(learner.updates).toEqual([
      [['1 2'], [], 0.5],
      [[], ['0 2'], 0.25],
      [['0 3'], [], 1.25],
      [['0 3'], ['0 2'], 0.5],
    ]);
  });
});
