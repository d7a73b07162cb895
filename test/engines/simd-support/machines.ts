/* Machines at the limits of the kernel's layout. They are linear, with small whole coefficients, so no sum rounds. */
import { toRows } from '../../../src/sparse/rows.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function machineOf({ frequent, dimension = frequent, parts, partIds, rare = partIds.map(() => []) }) {
  const support = {
    dimension,
    frequent,
    parts: toRows(parts),
    width: partIds[0].length,
    partIds: Int32Array.from(partIds.flat()),
    rare: toRows(rare),
  };
  const coefficients = Float32Array.from(partIds, (_, sv) => (sv % 7) - 2);
  return { kind: 'kernel', degree: 1, support, coefficients };
}

export const AWKWARD_MACHINES = {
  'parts of every length, and more than its bundles hold': () => ({
    machine: machineOf({
      frequent: 240,
      // Six groups of 41 parts, with 0 to 40 features.
      parts: times(6 * 41, (part) => times(part % 41, (at) => 40 * Math.floor(part / 41) + at)),
      partIds: times(1100, (sv) =>
        times(6, (group) => 41 * group + ((sv * (group + 1)) % (sv % 3 ? 4 : 41))),
      ),
    }),
    queries: times(130, (query) =>
      times(240, (id) => id).filter((id) => id % (2 + query) !== query % 2 || !query),
    ),
  }),
  'more parts than 16 bits can name': () => ({
    machine: machineOf({
      frequent: 600,
      parts: times(66_000, (part) => (part ? [part % 300, 300 + Math.floor(part / 300)] : [])),
      partIds: times(66_000, (sv) => [sv]),
    }),
    queries: times(70, (query) => [query, 519 - query]),
  }),
  'more rare features in common than a thread holds': () => ({
    machine: machineOf({
      frequent: 0,
      dimension: 40,
      parts: [[]],
      partIds: times(1500, () => [0]),
      rare: times(1500, (sv) => times(10 + (sv % 31), (id) => id)),
    }),
    queries: times(128, (query) => times(40, (id) => id).filter((id) => id !== query % 40)),
  }),
};

/** From the weight that the machine gives each feature. */
export function scoresOf({ support, coefficients }, queries) {
  const { dimension, parts, width, partIds, rare } = support;
  const weights = new Float64Array(dimension);
  const add = ({ starts, features }, row, coefficient) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) weights[features[at]] += coefficient;
  };
  partIds.forEach((part, at) => add(parts, part, coefficients[Math.floor(at / width)]));
  coefficients.forEach((coefficient, sv) => add(rare, sv, coefficient));
  const bias = coefficients.reduce((sum, coefficient) => sum + coefficient);
  return queries.map((query) => query.reduce((sum, id) => sum + weights[id], bias));
}
