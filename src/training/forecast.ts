/* What a run will take in time and memory, worked out before it starts. docs/large-corpora.md has the method. */
import { totalmem } from 'node:os';
import { KakariError } from '../base/errors.js';
import type { Engine } from '../engines/engine.js';
import { measureSpeed } from '../engines/speed.js';
import { syntheticProblem } from '../engines/synthetic.js';
import type { Sentence } from '../sentence/sentence.js';
import type { Corpus } from '../treebank/corpus.js';
import type { Demand } from './steps/step.js';
import { MOST_FEATURE_ENTRIES } from './steps/training-set.js';
import { surveyOf } from './steps/workload.js';
import { draw, type Task } from './tasks.js';

export interface Forecast {
  /** On this machine alone. It leaves out a teacher's labelling, and an encoder's vectors. */
  readonly seconds: number;
  /** The process's peak. */
  readonly megabytes: number;
}

/** Kernel values a second on one thread of the SIMD engine, as a treebank gives them. */
const USUAL_SPEED = 2e9;
/** Past this many, the engine is worth timing. */
const WORTH_TIMING = 1e11;
/** A treebank's examples are scored at this share of the speed of the made-up ones. */
const REAL_SHARE = 0.5;
/** Node itself, and each morpheme of the corpus with its analysis. */
const [BASE_BYTES, MORPHEME_BYTES] = [110e6, 85];
/** For each morpheme, and at most. */
const [GARBAGE_BYTES, MOST_GARBAGE] = [500, 900e6];
/** The estimate is rough, so a run that is only just past a limit is let try. */
const LENIENCY = 1.15;

/** `KAKARI_MEMORY_MB`, or else what the machine or its container has. */
function memoryLimit(): number {
  const given = process.env.KAKARI_MEMORY_MB;
  if (!given) return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 1e6;
  if (Number(given) > 0) return Number(given);
  throw new KakariError(`KAKARI_MEMORY_MB cannot be ${given}`, 'Give a number of megabytes, such as 8000');
}

async function kernelSeconds(engine: Engine, kernelValues: number): Promise<number> {
  if (kernelValues < WORTH_TIMING) return kernelValues / (USUAL_SPEED * (engine.threads ?? 1));
  const speed = await measureSpeed(engine, syntheticProblem({ examples: 20_000 }), { seconds: 0.15 });
  return kernelValues / (REAL_SHARE * speed);
}

const count = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 2 });

/** Refuses a run that cannot fit. `tasks` are still to do, and `sideRoles` may be done beside the others. */
export async function forecast(
  tasks: readonly Task[],
  sideRoles: readonly string[],
  { sentences, tagSet }: Corpus,
  unlabelled: readonly Sentence[],
  engine: Engine,
): Promise<Forecast> {
  const demands = tasks.map((task) => ({
    ...task.demand(surveyOf(draw(sentences, task.settings), unlabelled, tagSet), task.settings),
    role: task.role,
  }));
  const morphemes = [sentences, unlabelled].flat().reduce((sum, each) => sum + each.morphemes.length, 0);
  const [largest] = demands.sort((a, b) => b.bytes - a.bytes);
  const corpusBytes = BASE_BYTES + MORPHEME_BYTES * morphemes;
  const side = demands.find(({ role }) => sideRoles.includes(role));
  const megabytes = (corpusBytes + largest.bytes + (side ? corpusBytes + side.bytes : 0)) / 1e6;
  const limit = memoryLimit();
  if (megabytes > LENIENCY * limit) {
    const less = side ? 'Give --threads 1, which learns one classifier at a time' : largest.remedy;
    const remedy = corpusBytes / 1e6 < limit ? less : 'Use a smaller corpus, or a larger machine';
    throw new KakariError(
      `the run would take about ${count(megabytes)} MB of memory, and there are ${count(limit)} MB`,
      `${remedy}. To try all the same, set KAKARI_MEMORY_MB higher`,
    );
  }
  for (const { role, entries = 0, remedy } of demands) {
    if (entries <= LENIENCY * MOST_FEATURE_ENTRIES) continue;
    const cause = `the examples for ${role} would hold about ${count(entries)} features in all`;
    throw new KakariError(`${cause}, past the limit of ${count(MOST_FEATURE_ENTRIES)}`, remedy);
  }
  const total = (of: (demand: Demand) => number): number => demands.reduce((sum, each) => sum + of(each), 0);
  const solving = await kernelSeconds(
    engine,
    total(({ kernelValues = 0 }) => kernelValues),
  );
  const garbage = demands.some((each) => each.leavesGarbage)
    ? Math.min(GARBAGE_BYTES * morphemes, MOST_GARBAGE)
    : 0;
  const peak = Math.max(megabytes, Math.min(limit, megabytes + garbage / 1e6));
  return { seconds: total(({ seconds }) => seconds) + solving, megabytes: Math.round(peak) };
}
