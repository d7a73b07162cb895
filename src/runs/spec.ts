/* A run whose inputs lie in the store: what the library, the CLI and the HTTP API all submit. */
import { z } from 'zod';
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { checkExport, EXPORT_TARGETS } from '../export/export.js';
import type { Settings } from '../model/settings.js';
import { checkName, checkTag, isName } from '../store/names.js';
import type { Store } from '../store/store.js';
import { BACKENDS, ENGINES } from '../engines/choose.js';
import { definitionSchema, RUN_KINDS, type RunDefinition } from './definition.js';
import { labelFields } from './label/options.js';
import { teacherShards } from './teaching.js';
import { checkOneTeaching } from '../training/checks.js';
import { formerOptions } from '../training/options/migrate.js';
import { planRun, type Plan } from './plan.js';
import { validate } from '../training/options/validate.js';

export const SPEC_KINDS = [...RUN_KINDS, 'label'] as const;

const MOST_WORKERS = 1000;
/** In examples × support vectors: about half a minute of one core. Below it a helper gains little. */
const WORK_THAT_PAYS = 4e10;
/** A smaller corpus has no SVM of that size, so its run stays one that older workers can take. */
const FEWEST_SENTENCES_SHARED = 10_000;

const engineSchema = z
  .strictObject({
    engine: z.enum(ENGINES),
    backend: z.enum(BACKENDS),
    threads: z.int().min(1).max(256),
    deviceMemory: z.number().min(1),
  })
  .partial();

export const specSchema = definitionSchema.extend({
  kind: z.enum(SPEC_KINDS),
  corpus: z.string().describe("A stored corpus's digest or name. For label, a stored text's."),
  dev: z.string().optional().describe('A stored corpus to score on.'),
  from: z.string().optional().describe('A stored model to start from.'),
  teacher: z
    .string()
    .optional()
    .describe('For train: a stored model that labels `unlabelled` to learn from.'),
  unlabelled: z.string().optional().describe("For train: a stored text's digest or name."),
  labels: z
    .string()
    .optional()
    .describe("A stored text that holds a teacher's output, to learn from beside the corpus."),
  name: z.string().min(1).max(200).optional().describe('Any text, to tell the run from others.'),
  publish: z
    .string()
    .optional()
    .describe("The model's name in the store. Default: the run's name if it can serve, or else its id."),
  tags: z.array(z.string()).max(20).optional().describe('Tags to move to the new version.'),
  export: z.array(z.enum(EXPORT_TARGETS)).max(20).optional().describe('Exports to store beside the model.'),
  gpu: z.boolean().optional().describe('Only a worker with a GPU may take its jobs.'),
  spread: z
    .union(
      [z.int().min(1).max(MOST_WORKERS), z.literal('off')],
      `Give off, or a number from 1 to ${MOST_WORKERS}`,
    )
    .optional()
    .describe('How many workers may share each SVM, or off. By default any number share a large one.'),
  engine: engineSchema.optional().describe("Overrides the worker's choice."),
  ...labelFields,
});

const COMMON_FIELDS = ['kind', 'corpus', 'name', 'gpu', 'engine'];

export type RunSpec = z.infer<typeof specSchema>;

export interface PreparedRun {
  /** The same for two specs that ask for the same work under the same names. */
  readonly id: string;
  /** With digests and versions in place of the names that could come to mean something else. */
  readonly spec: RunSpec;
  readonly plan: Plan;
  /** Which of its SVMs workers may share. Absent if none. */
  readonly sharing?: { readonly leastWork: number };
}

/** The checks that need no store. */
export function checkSpec(given: unknown): RunSpec {
  const spec = validate(specSchema, given);
  const foreign = Object.entries(spec).find(
    ([key, value]) =>
      value !== undefined && !COMMON_FIELDS.includes(key) && key in labelFields !== (spec.kind === 'label'),
  );
  if (foreign) throw new KakariError(`a ${spec.kind} run takes no ${foreign[0]}`, 'Leave it out');
  if ((spec.teacher === undefined) !== (spec.unlabelled === undefined))
    throw new KakariError(
      'a teacher and unlabelled text go together',
      'Give both --teacher and --unlabelled',
    );
  checkOneTeaching(spec.labels !== undefined, spec.teacher !== undefined);
  if (spec.publish !== undefined) checkName(spec.publish);
  spec.tags?.forEach(checkTag);
  const { engine, backend } = spec.engine ?? {};
  if (engine === 'simd' && backend) {
    throw new KakariError(`the SIMD engine has no backend, but ${backend} was named`, 'Give one of them');
  }
  if (spec.gpu && (engine === 'simd' || backend === 'cpu' || backend === 'wasm')) {
    throw new KakariError(
      `the run asks for a GPU, but ${backend ?? engine} runs on the processor`,
      'Give one of them',
    );
  }
  return spec;
}

export function needsGpu({ gpu, engine: { engine, backend } = {} }: RunSpec): boolean {
  return gpu === true || (backend ? backend === 'cuda' || backend === 'webgpu' : engine === 'tensor');
}

export function mostWorkers({ spread }: RunSpec): number {
  return spread === 'off' ? 1 : (spread ?? MOST_WORKERS);
}

function sharingOf({ spread, teacher, labels }: RunSpec, sentences: number): PreparedRun['sharing'] {
  if (spread !== undefined) return spread === 'off' ? undefined : { leastWork: 0 };
  const mayPay = (teacher ?? labels) !== undefined || sentences >= FEWEST_SENTENCES_SHARED;
  return mayPay ? { leastWork: WORK_THAT_PAYS } : undefined;
}

export function modelNameOf({ publish, name }: RunSpec, id: string): string {
  return publish ?? (name !== undefined && isName(name.normalize()) ? name : id);
}

/** Checks the spec of a run that trains against the store, and plans it. `occurrence` tells apart the runs of one schedule. */
export async function prepareRun(
  store: Store,
  given: unknown,
  { occurrence, settings }: { occurrence?: string; settings?: readonly Settings[] } = {},
): Promise<PreparedRun> {
  const asked = checkSpec(given);
  const corpus = await store.corpora.find(asked.corpus);
  const dev = asked.dev === undefined ? undefined : await store.corpora.find(asked.dev);
  const from = asked.from === undefined ? undefined : await store.models.findForRun(asked.from);
  const teacher = asked.teacher === undefined ? undefined : await store.models.findForRun(asked.teacher);
  const text = teacher && (await store.texts.find(asked.unlabelled!));
  const labels = asked.labels === undefined ? undefined : await store.texts.find(asked.labels);
  let spec: RunSpec = {
    ...asked,
    corpus: corpus.digest,
    dev: dev?.digest,
    ...(text && { unlabelled: text.digest }),
    ...(labels && { labels: labels.digest }),
  };
  const wantsModel = spec.publish !== undefined || Boolean(spec.tags?.length || spec.export?.length);
  if (wantsModel && spec.final === false) {
    throw new KakariError(
      'without a final model there is nothing to publish, tag or export',
      'Ask for one or the other',
    );
  }
  const plan = planRun((wantsModel ? { ...spec, final: true } : spec) as RunDefinition, {
    corpus,
    dev,
    from: from?.summary,
    teacher: text && { ...teacher.summary, shards: await teacherShards(store, text) },
    labels: labels && {},
    settings,
  });
  for (const target of spec.export ?? [])
    for (const { settings } of plan.candidates) checkExport(settings, target);
  spec = {
    ...spec,
    from: (await from?.stored())?.reference,
    ...(teacher && { teacher: (await teacher.stored()).reference }),
  };
  const { options, grid, folds, final, ...rest } = spec;
  const id = runIdOf(spec, [rest, plan.candidates, plan.folds, plan.final, occurrence]);
  return { id, spec, plan, sharing: sharingOf(spec, corpus.sentences) };
}

export function runIdOf({ kind }: RunSpec, identity: readonly unknown[]): string {
  return `${kind}-${hexDigest(JSON.stringify(identity, canonical)).slice(0, 10)}`;
}

/**
 * Plans a queued run again, with the settings that it was submitted with: after an upgrade, other
 * defaults would not fit its finished jobs and checkpoints.
 */
export function prepareQueuedRun(
  store: Store,
  { spec, settings }: { readonly spec: RunSpec; readonly settings?: readonly Settings[] },
): Promise<PreparedRun> {
  if (settings) return prepareRun(store, spec, { settings });
  // Version 0.1.0 recorded no settings.
  const { options, grid, from } = spec;
  return prepareRun(store, { ...spec, options: formerOptions(options, Boolean(grid?.features ?? from)) });
}

/** Neither the order of keys nor an option that says nothing makes a run a different one. */
function canonical(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const stated = Object.entries(value).filter(
    ([, item]) => item && JSON.stringify(item).replace(/\[]|{}/, ''),
  );
  return Object.fromEntries(stated.sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function isRunId(text: string): boolean {
  return new RegExp(`^(${SPEC_KINDS.join('|')})-[0-9a-f]{10}$`).test(text);
}
