import { expect, it } from 'vitest';
import { kernel } from '../../src/engines/reference.js';
import { expandedScore, expandMachine } from '../../src/learners/svm/expansion.js';
import { PAIRED } from '../../src/learners/wasm/layout.js';
import { factorise } from '../../src/sparse/factorise.js';
import { RowBuilder } from '../../src/sparse/rows.js';

it('scores exactly when more features are frequent than are paired, whichever row comes first', () => {
  const rows = Array.from({ length: 240 }, (_, row) =>
    Int32Array.from({ length: 30 }, (_, template) => 30 * ((row * (template + 7)) % 41) + template),
  );
  const builder = new RowBuilder();
  for (const row of rows) {
    row.forEach((feature) => builder.features.push(feature));
    builder.endRow();
  }
  const templates = Int32Array.from({ length: 30 * 41 }, (_, feature) => feature % 30);
  const support = factorise(builder.view(), templates);
  expect(support.frequent).toBeGreaterThan(PAIRED);
  const coefficients = Float32Array.from(rows, (_, sv) => 1 / (1 + (sv % 5)));
  const machine = expandMachine({ kind: 'kernel', degree: 2, coefficients, support });
  const used = expandedScore(machine);
  for (const row of rows.slice(0, 20)) {
    const exact = rows.reduce((sum, sv, at) => sum + coefficients[at] * kernel(new Set(row), sv, 2), 0);
    expect(used(row, 0, row.length) / exact).toBeCloseTo(1, 4);
    expect(expandedScore(machine)(row, 0, row.length)).toBe(used(row, 0, row.length));
  }
});
