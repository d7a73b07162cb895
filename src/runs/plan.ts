/* A run as jobs: any number that can run side by side, then one that finishes it. */
import { KakariError } from '../base/errors.js';
import type { Settings } from '../model/settings.js';
import type { CorpusFacts } from '../treebank/corpus.js';
import type { TagSet } from '../sentence/sentence.js';
import { DEFAULT_FOLDS, GRID_KEYS, MOST_JOBS, type RunDefinition, type Grid } from './definition.js';
import type { Shard } from './label/shards.js';
import { resolveSettings } from '../training/options/resolve.js';
import type { TrainOptions } from '../training/options/schema.js';
import { checkInputs } from '../training/checks.js';

export const LAST_JOB = 'finish';

export type GridPoint = Pick<TrainOptions, (typeof GRID_KEYS)[number]>;

/** One point of a sweep's grid. Other runs have a single candidate. */
export interface Candidate {
  readonly values: GridPoint;
  readonly settings: Settings;
}

/** Trains once and scores candidates, which differ at most in their beam, on a fold or on the dev corpus. */
export interface Trial {
  readonly kind: 'trial';
  readonly id: string;
  readonly label: string;
  readonly candidates: readonly number[];
  readonly fold?: number;
}

/** Trains one member of a committee. */
export interface Member {
  readonly kind: 'member';
  readonly id: string;
  readonly label: string;
  readonly index: number;
  readonly settings: Settings;
}

/** Has the teacher label one shard of the unlabelled text. */
export interface TeacherShard {
  readonly kind: 'teacher';
  readonly id: string;
  readonly label: string;
  readonly shard: Shard;
}

/** Computes a part of the encoder's vectors of the corpus and the dev corpus, and stores them. */
export interface VectorPart {
  readonly kind: 'vectors';
  readonly id: string;
  readonly label: string;
  readonly index: number;
  readonly of: number;
}

/** About a minute's work on two cores. */
const SENTENCES_IN_PART = 2000;

export interface Plan {
  readonly definition: RunDefinition;
  readonly candidates: readonly Candidate[];
  readonly folds?: number;
  readonly jobs: readonly (Trial | Member | TeacherShard | VectorPart)[];
  /** Whether the last job gives a model. */
  readonly final: boolean;
}

/** What must be known of a run's inputs to plan it. */
export interface PlanInputs {
  readonly corpus: CorpusFacts;
  readonly dev?: { readonly tagSet: TagSet };
  readonly from?: { readonly tagSet: TagSet; readonly settings: Settings };
  readonly teacher?: { readonly tagSet: TagSet; readonly shards: readonly Shard[] };
  /** Kept labels. A stored file's tags are not known until a job reads it. */
  readonly labels?: { readonly tagSet?: TagSet };
  /** Each candidate's, where they were settled when the run was submitted. */
  readonly settings?: readonly Settings[];
}

function describePoint(values: GridPoint): string {
  return Object.entries(values)
    .map(([key, value]) => `${key}=${value}`)
    .join(' ');
}

/** Refuses whatever can be known to fail without training. */
export function planRun(definition: RunDefinition, inputs: PlanInputs): Plan {
  const { kind, options, grid } = definition;
  const folds = definition.folds ?? (kind === 'cv' ? DEFAULT_FOLDS : undefined);
  checkDefinition(definition, folds, inputs);
  const candidates = pointsOf(grid).map((values, index) => {
    const settings =
      inputs.settings?.[index] ?? resolveSettings({ ...options, ...values }, inputs.from?.settings);
    const carried = settings.retokenize && ({ tagSet: 'ipadic' } as const);
    const dev = inputs.dev && { ...inputs.dev, ...carried };
    checkInputs({ ...inputs.corpus, ...carried }, settings, {
      ...inputs,
      dev,
      teacher: inputs.teacher ?? inputs.labels,
    });
    return { values, settings };
  });
  // A committee's members would have to wait for the labels, so a taught one is trained in the last job.
  const own =
    inputs.teacher?.shards.map(teacherShard) ??
    (kind === 'train' ? membersOf(candidates[0].settings) : trialsOf(candidates, folds));
  if (own.length > MOST_JOBS) throw tooMany(own.length);
  // Jobs are taken in order. One that finds vectors still lacking helps to compute them.
  const jobs = [...vectorParts(definition, candidates[0].settings, inputs.corpus), ...own];
  return { definition, candidates, folds, jobs, final: definition.final ?? kind !== 'cv' };
}

function teacherShard(shard: Shard, index: number): TeacherShard {
  return { kind: 'teacher', id: `teacher-${index + 1}`, label: `teacher, shard ${index + 1}`, shard };
}

function vectorParts(
  { kind }: RunDefinition,
  { encoder, size }: Settings,
  { sentences }: CorpusFacts,
): VectorPart[] {
  // A single training on a sample computes no more than it needs.
  if (!encoder || (size && kind === 'train')) return [];
  const of = Math.min(Math.ceil(sentences / SENTENCES_IN_PART), MOST_JOBS);
  return Array.from({ length: of }, (_, index) => ({
    kind: 'vectors',
    id: `vectors-${index + 1}`,
    label: `vectors, part ${index + 1}`,
    index,
    of,
  }));
}

function checkDefinition(
  definition: RunDefinition,
  folds: number | undefined,
  { corpus, dev, teacher }: PlanInputs,
): void {
  const { kind, grid = {}, options = {} } = definition;
  const swept = GRID_KEYS.filter((key) => grid[key]);
  const refuse = (cause: string, remedy: string): never => {
    throw new KakariError(cause, remedy);
  };
  if (kind !== 'train' && teacher)
    refuse('only a training takes a teacher', 'Label the text once, and give that file as --labels');
  if (kind !== 'sweep' && swept.length > 0) refuse('only a sweep takes a grid', 'Run a sweep');
  if (kind !== 'cv' && definition.parses)
    refuse('only a cross-validation gives out-of-fold parses', 'Run cv');
  if (kind === 'train' && folds) refuse('a training run has no folds', 'Run cv');
  if (kind === 'train' && definition.final === false)
    refuse('a training run always gives a model', 'Leave out final');
  if (kind === 'cv' && dev && !definition.final) {
    refuse(
      'in a cross-validation the dev corpus scores only the final model',
      'Add --final, or leave it out',
    );
  }
  if (kind === 'sweep') {
    if (swept.length === 0) refuse('the sweep has no grid', 'Give one such as --grid cost=1e-5,1e-4');
    if (!folds === !dev)
      refuse('a sweep is scored either by folds or on a dev corpus', 'Give --folds or --dev');
    const fixed = swept.find((key) => options[key] !== undefined);
    if (fixed) refuse(`${fixed} is both in the grid and an option`, 'Give it once');
  }
  if (folds && folds > corpus.documents) {
    refuse(
      `there are more folds (${folds}) than documents (${corpus.documents}), and a document stays in one fold`,
      'Use fewer folds or a larger treebank',
    );
  }
}

function tooMany(count: number): KakariError {
  return new KakariError(
    `the run has ${count} trials, past the limit of ${MOST_JOBS}`,
    'Use a smaller grid or fewer folds',
  );
}

function pointsOf(grid: Grid = {}): GridPoint[] {
  const axes = GRID_KEYS.flatMap((key) =>
    grid[key] ? [{ key, values: [...new Set<unknown>(grid[key])] }] : [],
  );
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_JOBS) throw tooMany(count);
  return axes.reduce<GridPoint[]>(
    (points, { key, values }) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
}

function membersOf({ members = [] }: Settings): Member[] {
  return members.map((settings, index) => ({
    kind: 'member',
    id: `member-${index + 1}`,
    label: `member ${index + 1}: ${settings.encoder ? 'encoder' : settings.algorithm}`,
    index,
    settings,
  }));
}

function trialsOf(candidates: readonly Candidate[], folds?: number): Trial[] {
  // The beam plays no part in training.
  const groups = new Map<string, number[]>();
  candidates.forEach(({ settings }, index) => {
    const key = JSON.stringify({ ...settings, beam: undefined });
    groups.set(key, [...(groups.get(key) ?? []), index]);
  });
  return [...groups.values()].flatMap((group, index) => {
    const { beam, ...shared } = candidates[group[0]].values;
    const label = describePoint(group.length > 1 ? shared : candidates[group[0]].values);
    const trial = { kind: 'trial', candidates: group } as const;
    if (!folds) return [{ ...trial, id: `trial-${index + 1}`, label: label || 'trial' }];
    return Array.from({ length: folds }, (_, fold) => ({
      ...trial,
      id: `${groups.size > 1 ? `trial-${index + 1}-` : ''}fold-${fold + 1}`,
      label: `${label && `${label}, `}fold ${fold + 1}`,
      fold,
    }));
  });
}
