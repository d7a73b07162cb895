import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { analyseAttempts } from '../../src/evaluation/errors.js';
import { clusteredInterval } from '../../src/evaluation/interval.js';
import { readCorpus } from '../../src/index.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

it("gives Wilson's interval for independent answers", () => {
  const answers = (right, of) =>
    Array.from({ length: of }, (_, at) => ({ correct: +(at < right), total: 1 }));
  // Newcombe (1998), table I.
  expect(clusteredInterval(answers(81, 263)).map((end) => end.toFixed(1))).toEqual(['25.5', '36.6']);
  expect(clusteredInterval(answers(0, 20)).map((end) => end.toFixed(1))).toEqual(['0.0', '16.1']);
  expect(clusteredInterval([])).toEqual([0, 100]);
});

it('covers the truth 95 times in 100 when errors come in clusters', () => {
  const random = new Random(1);
  const document = () => {
    const rate = random.next() < 0.2 ? 0.5 : 1;
    return { correct: Array.from({ length: 20 }).filter(() => random.next() < rate).length, total: 20 };
  };
  const intervals = Array.from({ length: 500 }, () =>
    clusteredInterval(Array.from({ length: 100 }, document)),
  );
  const covered = intervals.filter(([low, high]) => low < 90 && 90 < high).length / 5;
  expect(covered).toBeGreaterThan(92);
  expect(covered).toBeLessThan(98);
});

it('lists a link with the head that the parser chose, and a lost bunsetsu with none', async () => {
  const gold = (await readCorpus([SAMPLE_TRAIN])).sentences.find(
    ({ bunsetsu }) => bunsetsu.length === 3 && bunsetsu[0].head === 2,
  );
  const [first, second, last] = gold.bunsetsu;
  const moved = { ...gold, bunsetsu: [{ ...first, head: 1, confidence: 0.7 }, second, last] };
  const merged = { ...gold, bunsetsu: [{ ...first, end: second.end, head: 1, confidence: 0.9 }, last] };
  const { errors } = analyseAttempts([merged, moved].map((parsed) => ({ gold, parsed: [parsed] })));
  const text = ({ start, end }) =>
    gold.morphemes
      .slice(start, end)
      .map(({ surface }) => surface)
      .join('');
  expect(errors).toMatchObject([
    {
      sentence: 1,
      index: 0,
      dependent: text(first),
      parsed: text(second),
      gold: text(last),
      confidence: 0.7,
      line: gold.line,
    },
    { sentence: 0, index: 0, parsed: null },
    { sentence: 0, index: 1, parsed: null },
  ]);
});

it('eval gives intervals, and with --errors every wrong link, the most confident first', () => {
  const model = join(scratchFolder(), 'model.kakari');
  kakari(['train', SAMPLE_TRAIN, '-o', model, '--engine', 'simd']);
  const run = (...args) => kakari(['eval', '-m', model, SAMPLE_DEV, ...args]).stdout;
  const { dependency, intervals, errors } = JSON.parse(run('--errors', '--json'));
  expect(intervals.dependency[0]).toBeLessThan(dependency.accuracy);
  expect(intervals.dependency[1]).toBeGreaterThan(dependency.accuracy);
  expect(errors).toHaveLength(dependency.total - dependency.correct);
  const confidences = errors.map(({ confidence }) => confidence);
  expect(confidences).toEqual(confidences.toSorted((a, b) => b - a));
  const shown = run('--show', '1');
  expect(shown).toContain(`${intervals.dependency[0].toFixed(2)} to `);
  expect(shown.match(/.* → .*/g)).toEqual([
    `  ${errors[0].dependent} → ${errors[0].parsed}; the treebank has ${errors[0].gold}`,
  ]);
});
