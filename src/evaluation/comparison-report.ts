import { describePlace } from '../base/errors.js';
import type { Scores, Tally } from '../model/scores.js';
import { showControls } from '../formats/io/writing/base-writer.js';
import type { Comparison, Difference } from './compare.js';
import { formatP } from './mcnemar.js';
import { formatTable } from './table.js';

function sideBySide(
  title: string,
  { models }: Comparison,
  pick: (scores: Scores) => Readonly<Record<string, Tally>>,
): string {
  const columns = models.map(({ scores }) => pick(scores));
  const rows = Object.entries(columns[0]).map(([name, { total }]) => [
    name,
    ...columns.map((column) => column[name].accuracy.toFixed(2)),
    total,
  ]);
  return formatTable([[title, ...models.map(({ name }) => name), 'of'], ...rows]);
}

function formatDifference(difference: Difference, names: readonly string[]): string {
  const rows = difference.links.map(({ dependent, gold, answers }) => [
    dependent,
    gold,
    ...answers.map(({ head, right }) => (right ? 'right' : (head ?? 'no such link'))),
  ]);
  const heading = [describePlace(difference), difference.id].filter(Boolean).join(' ');
  const table = formatTable([['dependent', 'gold head', ...names], ...rows]);
  return `${showControls(heading)}\n${showControls(difference.text)}\n${table.replace(/^(?=.)/gm, '  ')}`;
}

/** A comparison for a terminal, with the first `shown` of the sentences that differ. */
export function formatComparison(comparison: Comparison, shown: number): string {
  const { models, tests, differences } = comparison;
  const names = models.map(({ name }) => name);
  const pairs = tests.map(({ first, second, onlyFirst, onlySecond, p }) => [
    names[first],
    names[second],
    onlyFirst,
    onlySecond,
    formatP(p),
  ]);
  const rest = differences.length > shown ? ` The first ${shown} follow; --show N gives more.` : '';
  return [
    sideBySide('measure', comparison, ({ dependency, dependencyB, labelled, sentence }) => ({
      dependency,
      'dependency B': dependencyB,
      'with link type': labelled,
      sentence,
    })),
    formatTable([['first', 'second', 'only first right', 'only second right', "McNemar's p"], ...pairs]),
    sideBySide('distance', comparison, ({ byDistance }) => byDistance),
    sideBySide('gold link type', comparison, ({ byType }) => byType),
    `Sentences on which the models differ: ${differences.length}.${shown > 0 ? rest : ''}\n`,
    ...differences.slice(0, shown).map((difference) => formatDifference(difference, names)),
  ].join('\n');
}
