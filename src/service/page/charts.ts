/* Line charts and dot plots, in SVG. */
import { html, svg } from './dom.js';

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

export interface Estimate {
  readonly name: string;
  readonly value: number;
  /** Drawn as a bar on both sides. */
  readonly spread?: number;
}

const WIDTH = 440;
const COLOURS = 8;
const MOST_X_TICKS = 8;

const short = (value: number): string =>
  value !== 0 && Math.abs(value) < 0.001
    ? Number(value.toPrecision(3)).toExponential()
    : String(Number(value.toPrecision(5)));

/** Round values that cover the given ones. */
function ticksFor(values: readonly number[]): number[] {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const rough = (most - least || Math.abs(most) / 10 || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough)!;
  const first = Math.floor(least / step);
  const count = Math.max(2, Math.ceil(most / step) - first + 1);
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

function scale(values: readonly number[], start: number, end: number): (value: number) => number {
  const [first, last] = [values[0], values.at(-1)!];
  return (value) =>
    Number((start + (end - start) * (last === first ? 0.5 : (value - first) / (last - first))).toFixed(1));
}

function frame(label: string, height: number, ...shapes: SVGElement[][]): SVGElement {
  return svg(
    'svg',
    { class: 'chart', viewBox: `0 0 ${WIDTH} ${height}`, role: 'img', 'aria-label': label },
    shapes,
  );
}

export function lineChart(
  label: string,
  xName: string,
  series: readonly Series[],
  logarithmic = false,
): HTMLElement {
  const [left, bottom] = [52, 160];
  const points = series.flatMap((each) => each.points);
  const xs = [...new Set(points.map(([x]) => x))].sort((a, b) => a - b);
  const ys = ticksFor(points.map(([, y]) => y));
  const bend = logarithmic ? Math.log : Number;
  const along = scale(xs.map(bend), left + 12, WIDTH - 22);
  const [toX, toY] = [(x: number): number => along(bend(x)), scale(ys, bottom, 10)];
  const every = Math.ceil(xs.length / MOST_X_TICKS);
  const axes = [
    ...ys.flatMap((y) => [
      svg('line', { class: 'grid', x1: left, x2: WIDTH - 8, y1: toY(y), y2: toY(y) }),
      svg('text', { x: left - 6, y: toY(y) + 4, 'text-anchor': 'end' }, short(y)),
    ]),
    ...xs
      .filter((_, index) => index % every === 0)
      .map((x) =>
        svg(
          'text',
          { x: toX(x), y: bottom + 17, 'text-anchor': 'middle' },
          xs[0] < 0.001 ? x.toExponential() : short(x),
        ),
      ),
    svg('text', { x: (left + WIDTH) / 2, y: bottom + 34, 'text-anchor': 'middle' }, xName),
  ];
  const lines = series.map(({ name, points: own }, index) =>
    svg(
      'g',
      { class: `series-${index % COLOURS}` },
      svg('polyline', { points: own.map(([x, y]) => `${toX(x)},${toY(y)}`).join(' ') }),
      own.map(([x, y]) =>
        svg(
          'circle',
          { cx: toX(x), cy: toY(y), r: xs.length > 30 ? 1.2 : 2.5 },
          svg('title', {}, `${name}, ${xName} ${x}: ${short(y)}`),
        ),
      ),
    ),
  );
  const keys = series.map(({ name }, index) =>
    html('li', { class: `series-${index % COLOURS}` }, html('span', {}, name)),
  );
  const legend = series.length > 1 && series.length <= COLOURS && html('ul', { class: 'legend' }, keys);
  return html('figure', {}, frame(label, bottom + 40, axes, lines), legend);
}

/** A dot for each estimate, and a dashed line at `mark`. */
export function dotPlot(label: string, estimates: readonly Estimate[], mark?: number): HTMLElement {
  const row = Math.max(24, 160 / estimates.length);
  const left = Math.min(220, 16 + 6.8 * Math.max(...estimates.map(({ name }) => name.length)));
  const bottom = row * estimates.length + 8;
  const ticks = ticksFor(estimates.flatMap(({ value, spread = 0 }) => [value - spread, value + spread]));
  const toX = scale(ticks, left + 10, WIDTH - 20);
  const axes = ticks.flatMap((tick) => [
    svg('line', { class: 'grid', x1: toX(tick), x2: toX(tick), y1: 0, y2: bottom }),
    svg('text', { x: toX(tick), y: bottom + 16, 'text-anchor': 'middle' }, short(tick)),
  ]);
  if (mark !== undefined)
    axes.push(svg('line', { class: 'mark', x1: toX(mark), x2: toX(mark), y1: 0, y2: bottom }));
  axes.push(svg('text', { x: (left + WIDTH) / 2, y: bottom + 33, 'text-anchor': 'middle' }, label));
  const dots = estimates.map(({ name, value, spread = 0 }, index) => {
    const y = row * (index + 0.5) + 4;
    return svg(
      'g',
      { class: 'series-0' },
      svg('text', { x: left, y: y + 4, 'text-anchor': 'end' }, name),
      svg('polyline', { points: `${toX(value - spread)},${y} ${toX(value + spread)},${y}` }),
      svg('circle', { cx: toX(value), cy: y, r: 4.5 }, svg('title', {}, `${name}: ${value.toFixed(2)}`)),
    );
  });
  return html('figure', {}, frame(label, bottom + 40, axes, dots));
}
