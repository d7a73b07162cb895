/* Scores and wrong links for a terminal. */
import { describePlace } from '../base/errors.js';
import { showControls } from '../formats/io/writing/base-writer.js';
import type { Overlap, Scores, Tally } from '../model/scores.js';
import type { ErrorAnalysis, WrongLink } from './errors.js';
import { formatTable, type Cell } from './table.js';

const MOST_PARTICLES = 12;

function tallies(title: string, scores: Readonly<Record<string, Tally>>, most = Infinity): string {
  const rows = Object.entries(scores).map(([name, { accuracy, correct, total }]): Cell[] => [
    name,
    accuracy.toFixed(2),
    correct,
    total,
  ]);
  return formatTable([[title, 'accuracy', 'correct', 'of'], ...rows.slice(0, most)]);
}

function overlaps(title: string, scores: Readonly<Record<string, Overlap>>): string {
  const rows = Object.entries(scores).map(([name, { f1, precision, recall, gold }]): Cell[] => [
    name,
    ...[f1, precision, recall].map((score) => score.toFixed(2)),
    gold,
  ]);
  return formatTable([[title, 'F1', 'precision', 'recall', 'gold'], ...rows]);
}

const MEASURES = [
  ['dependency', 'dependency'],
  ['dependencyB', 'dependency B'],
  ['labelled', 'with link type'],
  ['sentence', 'sentence'],
] as const;

interface Detail extends Partial<Pick<ErrorAnalysis, 'intervals'>> {
  /** Whether the parser chunked too, so that spans are shown. */
  readonly chunked?: boolean;
  readonly breakdown?: boolean;
}

/** The scores for a terminal. */
export function formatScores(scores: Scores, { chunked, breakdown, intervals }: Detail = {}): string {
  const { links, bunsetsu, morphemes } = scores;
  const rows = MEASURES.map(([key, name]) => {
    const { accuracy, correct, total } = scores[key];
    const interval = intervals?.[key].map((end) => end.toFixed(2)).join(' to ');
    return [name, accuracy.toFixed(2), correct, total, interval ?? ''];
  });
  const tables = [
    formatTable([['measure', 'accuracy', 'correct', 'of', intervals ? '95% interval' : ''], ...rows]),
  ];
  if (chunked) tables.push(overlaps('by character span', { links, bunsetsu }));
  if (morphemes) tables.push(tallies('per morpheme', morphemes));
  if (breakdown) {
    tables.push(
      tallies('distance', scores.byDistance),
      tallies('gold link type', scores.byType),
      overlaps('head and type', scores.types),
      tallies("dependent's particle", scores.byParticle, MOST_PARTICLES),
    );
  }
  return tables.join('\n');
}

export function formatErrors(errors: readonly WrongLink[]): string {
  const entries = errors.map((error) => {
    const { confidence, dependent, parsed, gold, id, text } = error;
    const lines = [
      [confidence?.toFixed(2), describePlace(error), id].filter(Boolean).join('  '),
      `  ${text}`,
      `  ${dependent} → ${parsed ?? '(no such link)'}; the treebank has ${gold}`,
    ];
    return `${lines.map(showControls).join('\n')}\n`;
  });
  return [`Wrong links, the most confident first:\n`, ...entries].join('\n');
}
