/* Small SVG plots of one measure. Series differ in shape as well as colour, so that they survive print. */
import { escapeXml } from '../formats/svg/writer.js';

export interface Point {
  readonly series: string;
  readonly setting: string | number;
  readonly value: number;
  /** In a scatter plot, what is written beside it. */
  readonly name?: string;
}

export interface Plot {
  readonly title: string;
  /** The name of the values' axis. */
  readonly measure: string;
  readonly points: readonly Point[];
}

const WIDTH = 640;
const RIGHT = WIDTH - 36;
const TOP = 68;
/** Below the plotting area, for the axis and its name. */
const FOOT = 52;
const ROW = 32;
const COLOURS = ['#0072b2', '#d55e00', '#009e73'];
const SHAPES = ['m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0', 'm-4 -4h8v8h-8z', 'm0 -5.5l5.5 9.5h-11z'];

type Scale = (value: number) => number;

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];
const colour = (series: number): string => COLOURS[series % COLOURS.length];

function scale(least: number, most: number, from: number, to: number): Scale {
  return (value) =>
    Math.round(10 * (from + (to - from) * (most > least ? (value - least) / (most - least) : 0.5))) / 10;
}

/** Round numbers that enclose the values. They span 1 at least, so that noise does not look like a trend. */
function ticksFor(values: readonly number[]): number[] {
  const padding = Math.max(0, 1 - (Math.max(...values) - Math.min(...values))) / 2;
  const [least, most] = [Math.min(...values) - padding, Math.max(...values) + padding];
  const step = [0.25, 0.5, 1, 2, 5, 10].find((size) => (most - least) / size <= 7) ?? 20;
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, at) => (first + at) * step);
}

function text(x: number, y: number, content: string | number, anchor: string, attributes = ''): string {
  const shown = escapeXml(content.toLocaleString('en-US'));
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${attributes}>${shown}</text>`;
}

const rule = (course: string): string => `<path d="${course}" stroke="#e2e8f0"/>`;

function marker(series: number, x: number, y: number, tip = ''): string {
  const title = tip && `<title>${escapeXml(tip)}</title>`;
  return `<path d="M${x} ${y}${SHAPES[series % SHAPES.length]}" fill="${colour(series)}">${title}</path>`;
}

function markers({ points }: Plot, place: Place): string[] {
  const names = distinct(points.map(({ series }) => series));
  return points.map((point) => {
    const series = names.indexOf(point.series);
    return marker(series, ...place(point), `${point.series}, ${point.setting}: ${point.value.toFixed(2)}`);
  });
}

function frame({ title, points }: Plot, bottom: number, shapes: readonly string[]): string {
  const height = bottom + FOOT;
  const legend = distinct(points.map(({ series }) => series)).map(
    (name, series) => marker(series, 22 + 120 * series, 45) + text(33 + 120 * series, 49, name, 'start'),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#1e293b">`,
    `<title>${escapeXml(title)}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(16, 26, title, 'start', ' font-size="15" font-weight="bold"'),
    ...legend,
    ...shapes,
    '</svg>\n',
  ].join('\n');
}

/** A row for each setting, with its values along it. */
export function dotPlot(plot: Plot): string {
  const left = 170;
  const settings = distinct(plot.points.map(({ setting }) => setting));
  const bottom = TOP + ROW * settings.length;
  const ticks = ticksFor(plot.points.map(({ value }) => value));
  const x = scale(ticks[0], ticks.at(-1)!, left, RIGHT);
  const y = (setting: string | number): number => TOP + ROW * (settings.indexOf(setting) + 0.5);
  return frame(plot, bottom, [
    ...ticks.map((tick) => rule(`M${x(tick)} ${TOP}V${bottom}`) + text(x(tick), bottom + 18, tick, 'middle')),
    ...settings.map(
      (each) => rule(`M${left} ${y(each)}H${RIGHT}`) + text(left - 12, y(each) + 4, each, 'end'),
    ),
    text((left + RIGHT) / 2, bottom + 40, plot.measure, 'middle'),
    ...markers(plot, (point) => {
      // Points of one row are staggered, so that equal values do not hide each other.
      const row = plot.points.filter(({ setting }) => setting === point.setting);
      return [x(point.value), y(point.setting) + 6 * row.indexOf(point) - 3 * (row.length - 1)];
    }),
  ]);
}

type Place = (point: Point) => [x: number, y: number];

/** A line for each series. Settings are numbers, in rising order. */
export function linePlot(plot: Plot, settingName: string, axis: 'linear' | 'log'): string {
  const settings = distinct(plot.points.map(({ setting }) => setting));
  return onAxes(plot, settings, settingName, axis, (place) =>
    distinct(plot.points.map(({ series }) => series)).map((name, series) => {
      const course = plot.points.filter((point) => point.series === name).map(place);
      return `<polyline points="${course.join(' ')}" fill="none" stroke="${colour(series)}" stroke-width="1.5"/>`;
    }),
  );
}

/** Named points. Settings are numbers of 1 or more, on a log scale. */
export function scatterPlot(plot: Plot, settingName: string): string {
  const numbers = plot.points.map(({ setting }) => Number(setting));
  const rounds = Array.from({ length: 30 }, (_, at) => [1, 2, 5][at % 3] * 10 ** Math.floor(at / 3));
  const first = rounds.findLastIndex((round) => round <= Math.min(...numbers));
  const last = rounds.findIndex((round) => round >= Math.max(...numbers));
  return onAxes(plot, rounds.slice(first, last + 1), settingName, 'log', (place) =>
    plot.points.map((point) => text(place(point)[0], place(point)[1] - 10, point.name ?? '', 'middle')),
  );
}

/** `settings` are those that are marked on the axis. `draw` gives what lies under the markers. */
function onAxes(
  plot: Plot,
  settings: readonly Point['setting'][],
  settingName: string,
  axis: 'linear' | 'log',
  draw: (place: Place) => string[],
): string {
  const [left, bottom] = [72, TOP + 260];
  const along = (setting: string | number): number =>
    axis === 'log' ? Math.log(Number(setting)) : Number(setting);
  const places = settings.map(along);
  const across = scale(Math.min(...places), Math.max(...places), left + 24, RIGHT - 24);
  const x = (setting: string | number): number => across(along(setting));
  const ticks = ticksFor(plot.points.map(({ value }) => value));
  const y = scale(ticks[0], ticks.at(-1)!, bottom, TOP);
  const place: Place = ({ setting, value }) => [x(setting), y(value)];
  return frame(plot, bottom, [
    ...ticks.map((tick) => rule(`M${left} ${y(tick)}H${RIGHT}`) + text(left - 8, y(tick) + 4, tick, 'end')),
    ...settings.map(
      (each) => rule(`M${x(each)} ${TOP}V${bottom}`) + text(x(each), bottom + 18, each, 'middle'),
    ),
    text(
      (left + RIGHT) / 2,
      bottom + 40,
      axis === 'log' ? `${settingName} (log scale)` : settingName,
      'middle',
    ),
    text(-(TOP + bottom) / 2, 22, plot.measure, 'middle', ' transform="rotate(-90)"'),
    ...draw(place),
    ...markers(plot, place),
  ]);
}
