/* An experiment's results as tables and a plot. */
import { join } from 'node:path';
import { writeWhole } from '../../base/files.js';
import { formatP } from '../../evaluation/mcnemar.js';
import { dotPlot, linePlot } from '../../evaluation/plots.js';
import { formatCsv, formatMarkdown, type Cell } from '../../evaluation/table.js';
import type { Experiment } from './catalogue.js';

export interface ResultRow {
  readonly series: string;
  readonly setting: string | number;
  /** Percentages on the dev corpus. */
  readonly dependency: number;
  readonly sentence: number;
  /** The paper's dependency accuracy on the same split. */
  readonly published?: string;
  /** McNemar's, against the baseline of its series. Absent on the baseline. */
  readonly p?: number;
  /** How many it was trained on. */
  readonly sentences: number;
  readonly examples: number;
  readonly features: number;
  readonly supportVectors: number;
  readonly trainingSeconds: number;
  /** Parsing the dev corpus, with the time to set the model up. */
  readonly sentencesPerSecond: number;
  /** The model's path within the folder. */
  readonly model: string;
}

export interface ExperimentResult extends Pick<Experiment, 'title' | 'headings' | 'note'> {
  readonly name: string;
  /** How many links of the dev corpus were scored. */
  readonly links: number;
  readonly rows: readonly ResultRow[];
}

const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

const COLUMNS = {
  dependency: ['dependency', (value) => value.toFixed(2)],
  sentence: ['sentence', (value) => value.toFixed(2)],
  p: ['p', formatP],
  sentences: ['trained on', whole],
  examples: ['examples', whole],
  features: ['features', whole],
  supportVectors: ['SVs', (value) => (value > 0 ? whole(value) : '')],
  trainingSeconds: ['training s', (value) => value.toFixed(1)],
  sentencesPerSecond: ['parsed/s', whole],
} satisfies { [Key in keyof ResultRow]?: [title: string, show: (value: number) => string] };

/** The titles, then the rows: rounded for people, or `exact` for a spreadsheet. */
export function cellsOf({ headings, rows }: ExperimentResult, exact = false): Cell[][] {
  const keys = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const cell = (value: number | undefined, show: (value: number) => string): Cell =>
    value === undefined ? '' : exact ? value : show(value);
  const anyPublished = rows.some(({ published }) => published);
  const paper = (text = ''): string[] => (anyPublished ? [text] : []);
  return [
    [...headings, ...paper('published'), ...keys.map((key) => COLUMNS[key][0])],
    ...rows.map((row) => [
      row.series,
      row.setting,
      ...paper(row.published),
      ...keys.map((key) => cell(row[key], COLUMNS[key][1])),
    ]),
  ];
}

function plotOf({ title, headings, rows }: ExperimentResult, axis: Experiment['axis']): string {
  const plot = {
    title,
    measure: 'dependency accuracy (%)',
    points: rows.map(({ series, setting, dependency }) => ({ series, setting, value: dependency })),
  };
  return axis === 'names' ? dotPlot(plot) : linePlot(plot, headings[1], axis);
}

/** Writes NAME.md, NAME.csv, NAME.json and NAME.svg. */
export async function writeTables(
  result: ExperimentResult,
  axis: Experiment['axis'],
  folder: string,
): Promise<void> {
  const { name, title, note, links } = result;
  const files = {
    md: [
      `# ${title}\n`,
      `Accuracy on ${whole(links)} links; p is by McNemar's test. ${note}\n`,
      formatMarkdown(cellsOf(result)),
      `![${title}](${name}.svg)\n`,
    ].join('\n'),
    csv: formatCsv(cellsOf(result, true)),
    json: `${JSON.stringify(result, null, 2)}\n`,
    svg: plotOf(result, axis),
  };
  for (const [extension, text] of Object.entries(files))
    await writeWhole(join(folder, `${name}.${extension}`), text);
}
