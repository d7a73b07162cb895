/* Problems for timing and testing engines with no treebank. */
import { Random } from '../base/random.js';
import { makeProblem, type Problem } from './problem.js';
import { RowBuilder, countFeatures, renumber } from '../sparse/rows.js';

export interface Shape {
  readonly examples: number;
  /** Features in each example. Default 60. */
  readonly length?: number;
  /** Default 3. */
  readonly degree?: number;
}

/** Templates that vary together, as a word's tags do. */
const CLUMP = 5;
const VALUES = 400;

/** A seeded problem shaped like a treebank's: clumps of features, a few values common and most rare. */
export function syntheticProblem({ examples, length = 60, degree = 3 }: Shape): Problem {
  const random = new Random(1);
  const builder = new RowBuilder();
  const signs = new Int8Array(examples);
  for (let example = 0; example < examples; example++) {
    let vote = random.next() - 0.5;
    for (let template = 0, word = 0; template < length; template++) {
      const place = template % CLUMP;
      if (place === 0) word = Math.floor(VALUES ** (random.next() ** 2)) - 1;
      // The first template of a clump is the word; the others are ever coarser classes of it.
      builder.features.push(template * VALUES + (place === 0 ? word : word % (32 >> place)));
      if (place === 0 && template < 3 * CLUMP) vote += word === 0 ? 0.6 : -0.3;
    }
    builder.endRow();
    signs[example] = vote > 0 ? 1 : -1;
  }
  const counts = countFeatures(builder.view(), length * VALUES);
  const used: number[] = [];
  counts.forEach((count, feature) => count > 0 && used.push(feature));
  used.sort((a, b) => counts[b] - counts[a]);
  const newIds = new Int32Array(counts.length);
  used.forEach((feature, id) => (newIds[feature] = id));
  const templates = Int32Array.from(used, (feature) => Math.floor(feature / VALUES));
  // A cost at which some α reach it, as on a treebank.
  const cost = 4 / (length + 1) ** degree;
  return makeProblem(renumber(builder.view(), newIds), signs, { degree, cost, templates });
}
