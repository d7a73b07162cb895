import type { Overlap, Scores, Tally } from '../model/scores.js';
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

/** The scores for a terminal. Spans are shown when the parser chunked too. */
export function formatScores(scores: Scores, { chunked = false, breakdown = false } = {}): string {
  const { dependency, dependencyB, labelled, sentence, links, bunsetsu, morphemes } = scores;
  const tables = [
    tallies('measure', { dependency, 'dependency B': dependencyB, 'with link type': labelled, sentence }),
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
