/* Finds the parts that examples share: see factored.ts. */
import { PairIndex } from '../base/pair-index.js';
import { Random, mix } from '../base/random.js';
import type { Factored } from './factored.js';
import { RowBuilder, countFeatures, rowCount, type Rows } from './rows.js';

/** A feature is frequent when at least this share of the examples has it. */
const FREQUENT_SHARE = 1 / 300;
const MOST_FREQUENT = 4096;
/** Groups are chosen on this many examples. */
const SAMPLE = 2048;
/** Fewer groups mean fewer additions, but more distinct parts, which must stay in the cache. */
const MOST_PARTS_IN_SAMPLE = 130;

/**
 * Factors plain rows. `templates[f]` names the template that made feature f; templates that vary
 * together are grouped. Any numbering is right, but ids by falling frequency are fastest.
 */
export function factorise(rows: Rows, templates: Int32Array): Factored {
  const count = rowCount(rows);
  const counts = countFeatures(rows, templates.length);
  const least = Math.max(2, count * FREQUENT_SHARE);
  const frequent = Math.min(MOST_FREQUENT, counts.filter((seen) => seen >= least).length);
  const { groupOf, width } = groupFeatures(rows, templates.subarray(0, frequent));

  // A part is known by two independent 32-bit sums of its features' keys.
  const random = new Random(1);
  const keys = Int32Array.from({ length: 2 * frequent }, () => random.next() * 2 ** 32);
  const sums = new Int32Array(2 * width);
  const known = new PairIndex();
  const parts = new RowBuilder();
  known.add(0, 0);
  parts.endRow();

  const { starts, features } = rows;
  const partIds = new Int32Array(count * width);
  const rare = new RowBuilder();
  for (let example = 0; example < count; example++) {
    const start = starts[example];
    const end = starts[example + 1];
    for (let at = start; at < end; at++) {
      const feature = features[at];
      if (feature >= frequent) {
        rare.features.push(feature);
        continue;
      }
      sums[2 * groupOf[feature]] += keys[2 * feature];
      sums[2 * groupOf[feature] + 1] += keys[2 * feature + 1];
    }
    rare.endRow();
    for (let group = 0; group < width; group++) {
      const part = known.add(sums[2 * group], sums[2 * group + 1]);
      sums[2 * group] = sums[2 * group + 1] = 0;
      partIds[example * width + group] = part;
      if (part < parts.count) continue;
      for (let at = start; at < end; at++) {
        if (features[at] < frequent && groupOf[features[at]] === group) parts.features.push(features[at]);
      }
      parts.endRow();
    }
  }
  return { dimension: templates.length, frequent, parts: parts.view(), width, partIds, rare: rare.view() };
}

interface Group {
  /** A hash of each sampled example's features in the group. */
  readonly signatures: Int32Array;
  distinct: number;
}

/** Each template, the most varied first, joins the group in which it makes the fewest new parts. */
function groupFeatures(rows: Rows, templates: Int32Array): { groupOf: Int32Array; width: number } {
  const distinct = new DistinctCounter();
  const empty = new Int32Array(Math.min(SAMPLE, rowCount(rows)));
  const pending = [...sampleTemplates(rows, templates, empty.length)]
    .map(([template, signatures]) => ({ template, signatures, alone: distinct.count(signatures, empty) }))
    .sort((a, b) => b.alone - a.alone);

  const groups: Group[] = [];
  const placed = new Map<number, number>();
  for (const { template, signatures, alone } of pending) {
    let best = groups.length;
    let bestGrowth = Infinity;
    let bestCount = alone;
    groups.forEach((group, index) => {
      const limit = Math.min(Math.max(MOST_PARTS_IN_SAMPLE, group.distinct), group.distinct * bestGrowth);
      const count = distinct.count(group.signatures, signatures, limit);
      if (count <= limit) [best, bestGrowth, bestCount] = [index, count / group.distinct, count];
    });
    const group = (groups[best] ??= { signatures: empty.slice(), distinct: 0 });
    for (let index = 0; index < signatures.length; index++) group.signatures[index] += signatures[index];
    group.distinct = bestCount;
    placed.set(template, best);
  }
  return {
    groupOf: templates.map((template) => placed.get(template) ?? 0),
    width: Math.max(1, groups.length),
  };
}

/** For each template, a hash of its frequent features in each of `size` evenly spaced examples. */
function sampleTemplates(rows: Rows, templates: Int32Array, size: number): Map<number, Int32Array> {
  const byTemplate = new Map([...new Set(templates)].map((template) => [template, new Int32Array(size)]));
  const byFeature = Array.from(templates, (template) => byTemplate.get(template)!);
  for (let index = 0; index < size; index++) {
    const example = Math.floor((index * rowCount(rows)) / size);
    for (let at = rows.starts[example]; at < rows.starts[example + 1]; at++) {
      const feature = rows.features[at];
      if (feature < templates.length) byFeature[feature][index] += mix(feature + 1);
    }
  }
  return byTemplate;
}

/** Counts distinct hashes by their top 16 bits, which is near enough for a sample. */
class DistinctCounter {
  private readonly seenIn = new Int32Array(1 << 16);
  private round = 0;

  /** Of the sums of `a` and `b`. Gives up once past `limit`. */
  count(a: Int32Array, b: Int32Array, limit = Infinity): number {
    const { seenIn } = this;
    const round = ++this.round;
    let count = 0;
    for (let index = 0; index < a.length && count <= limit; index++) {
      const bucket = (a[index] + b[index]) >>> 16;
      if (seenIn[bucket] !== round) count++;
      seenIn[bucket] = round;
    }
    return count;
  }
}
