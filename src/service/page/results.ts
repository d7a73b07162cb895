/* A run's tables and plots. */
import type { CrossValidation, Sweep, SweepRow } from '../../runs/results.js';
import type { EpochEvent } from '../../training/train.js';
import type { Run } from '../../queue/run.js';
import { dotPlot, lineChart, type Series } from './charts.js';
import { html, type Content } from './dom.js';
import { amount, card, empty, score, table, type Column } from './parts.js';

const ACCURACY = 'dependency accuracy (%)';
const MOST_DOTS = 16;
const MOST_CURVES = 24;

export function foldCards({ folds, dependency, sentence, pooled }: CrossValidation): Content {
  const rows = [
    ...[...folds, { ...pooled, fold: 'Pooled' }].map((each) => [
      each.fold,
      score(each.dependency.accuracy),
      score(each.sentence.accuracy),
      amount(each.dependency.total),
    ]),
    [
      'Mean',
      ...[dependency, sentence].map(({ mean, deviation }) => `${score(mean)} ± ${score(deviation)}`),
      '',
    ],
  ];
  const columns = ['Fold', 'Dependency', 'Sentence', 'Links'].map((title, index): Column<Content[]> => [
    title,
    (row) => row[index],
    ['', 'figure', 'figure', 'figure wide'][index],
  ]);
  const dots = folds.map((each) => ({ name: `fold ${each.fold}`, value: each.dependency.accuracy }));
  return html(
    'div',
    { class: 'pair' },
    card(
      'Folds',
      table(rows, columns, ([fold]) => fold === 'Pooled'),
    ),
    card('Each fold against the pooled score', dotPlot(ACCURACY, dots, pooled.dependency.accuracy)),
  );
}

const describe = (values: [string, unknown][]): string =>
  values.map(([key, value]) => (typeof value === 'number' ? `${key} ${value}` : value)).join(', ');

/** Accuracy along the numeric axis that has the most values, with a line for each setting of the others. */
function trend(ranking: readonly SweepRow[]): Content {
  const valuesOf = (row: SweepRow): Record<string, unknown> => row.values;
  const size = (key: string): number => new Set(ranking.map((row) => valuesOf(row)[key])).size;
  const numeric = Object.entries(ranking[0].values).flatMap(([key, value]) =>
    typeof value === 'number' && size(key) > 1 ? key : [],
  );
  const [axis] = numeric.sort((a, b) => size(b) - size(a));
  if (!axis) return undefined;
  const lines = new Map<string, [number, number][]>();
  for (const row of ranking) {
    const name = describe(Object.entries(row.values).filter(([key]) => key !== axis));
    lines.set(name, [...(lines.get(name) ?? []), [Number(valuesOf(row)[axis]), row.dependency.accuracy]]);
  }
  const series = [...lines].map(([name, points]) => ({ name, points: points.sort(([a], [b]) => a - b) }));
  return card(`Accuracy by ${axis}`, lineChart(ACCURACY, axis, series, axis === 'cost' || axis === 'size'));
}

export function sweepCards({ ranking, folds }: Sweep): Content {
  const columns: Column<SweepRow>[] = [
    ['Rank', ({ rank }) => rank],
    ...Object.keys(ranking[0].values).map((key, index): Column<SweepRow> => [
      key,
      ({ values }) => Object.values(values)[index],
    ]),
    [
      'Dependency',
      ({ dependency, deviation }) => score(dependency.accuracy) + (folds ? ` ± ${score(deviation)}` : ''),
      'figure',
    ],
    ['Sentence', ({ sentence }) => score(sentence.accuracy), 'figure wide'],
  ];
  const dots = ranking.slice(0, MOST_DOTS).map(({ values, dependency, deviation }) => ({
    name: describe(Object.entries(values)),
    value: dependency.accuracy,
    spread: deviation,
  }));
  return [
    card(
      folds ? `Ranking over ${folds} folds` : 'Ranking on the dev corpus',
      table(ranking, columns, ({ rank }) => rank === 1),
    ),
    html(
      'div',
      { class: 'pair' },
      trend(ranking),
      card(folds ? 'The best, with their deviations' : 'The best', dotPlot(ACCURACY, dots)),
    ),
  ];
}

export function epochCards({ jobs, kind, spec, state }: Run): Content {
  // The folds of one point of a grid go much alike, so the first stands for them.
  const shown = kind === 'sweep' ? jobs.filter(({ id }) => !/-fold-(?!1$)/.test(id)) : jobs;
  const curves = (measure: (epoch: EpochEvent) => number | undefined): Series[] =>
    shown
      .flatMap(({ label, epochs }) =>
        [...new Set(epochs.map(({ role }) => role))].map((role) => ({
          name: role === 'links' ? label : `${label}, ${role}`,
          points: epochs
            .filter((each) => each.role === role && measure(each) !== undefined)
            .map((each) => [each.epoch, measure(each)!] as const),
        })),
      )
      .filter(({ points }) => points.length > 0)
      .slice(-MOST_CURVES);
  const [objective, accuracy] = [curves((each) => each.objective), curves((each) => each.devAccuracy)];
  if (objective.length === 0 && state !== 'running') return undefined;
  const plot = (title: string, series: Series[], none: string): HTMLElement =>
    card(
      `${title} by epoch`,
      series.length > 0 ? lineChart(`${title} by epoch`, 'epoch', series) : empty(none),
    );
  const soon = 'The first epoch has yet to end.';
  const asked = kind === 'train' ? spec.dev !== undefined : spec.curves;
  const none = asked
    ? 'This parser cannot be scored until it is whole.'
    : `A run needs ${kind === 'train' ? 'a dev corpus' : '“curves”'} to be scored as it goes.`;
  return html(
    'div',
    { class: 'pair' },
    plot('Objective', objective, soon),
    plot(
      kind === 'train' ? 'Dev accuracy' : 'Held-out accuracy',
      accuracy,
      asked && objective.length === 0 ? soon : none,
    ),
  );
}
