/* The schema of a training, a cross-validation or a sweep. */
import { z } from 'zod';
import { trainOptionsSchema } from '../training/options/schema.js';

export const RUN_KINDS = ['train', 'cv', 'sweep'] as const;
export const GRID_KEYS = ['algorithm', 'features', 'degree', 'cost', 'beam', 'size'] as const;
export const DEFAULT_FOLDS = 5;
const MOST_FOLDS = 100;
const MOST_VALUES = 100;

const { shape } = trainOptionsSchema.required();
const values = <T extends z.ZodType>(schema: T): z.ZodArray<T> => z.array(schema).min(1).max(MOST_VALUES);

const gridSchema = z
  .strictObject({
    algorithm: values(shape.algorithm),
    features: values(shape.features),
    degree: values(shape.degree),
    cost: values(shape.cost),
    beam: values(shape.beam),
    size: values(shape.size),
  })
  .partial();

export const definitionSchema = z.strictObject({
  kind: z.enum(RUN_KINDS),
  options: trainOptionsSchema.optional().describe('The options of `kakari train`, in camel case.'),
  folds: z
    .int()
    .min(2)
    .max(MOST_FOLDS)
    .optional()
    .describe('For cv, 5 by default. A sweep needs folds or dev.'),
  grid: gridSchema.optional().describe('For a sweep: the values to try. Every combination is scored.'),
  final: z
    .boolean()
    .optional()
    .describe('End by training a model on all the data. By default a sweep does and a cv does not.'),
  parses: z.boolean().optional().describe("For cv: keep each sentence's out-of-fold parse."),
  curves: z
    .boolean()
    .optional()
    .describe('Score a sample of the held-out sentences after each epoch of a fold.'),
});

/** What a run does with its corpus, wherever the corpus lies and wherever the run takes place. */
export type RunDefinition = z.infer<typeof definitionSchema>;
export type Grid = z.infer<typeof gridSchema>;

export const MOST_JOBS = 1000;
