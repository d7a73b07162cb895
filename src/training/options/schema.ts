/* The options that decide a model, as the library, the command line and the API all take them. */
import { z } from 'zod';
import { DEGREES } from '../../engines/problem.js';
import { DYNAMIC_KINDS } from '../../features/feature-set.js';
import { FEATURE_SETS, type FeatureSetName } from '../../features/feature-sets.js';
import { WIDEST_BEAM } from '../../model/sentence-parser.js';
import { LEARNERS, USUAL_UNITS } from '../../model/settings.js';
import { ALGORITHM_NAMES } from '../../parsers/algorithms.js';

export const PRESET_NAMES = ['fast', 'best', 'student', 'small-student'] as const;
export const TARGET_NAMES = ['cabocha', 'jdepp'] as const;
export const FEATURE_SET_NAMES = Object.keys(FEATURE_SETS) as FeatureSetName[];
export const MOST_MEMBERS = 64;
const MOST_UNITS = 1024;

export const linkOptions = z.strictObject({
  algorithm: z.enum(ALGORITHM_NAMES),
  features: z.enum(FEATURE_SET_NAMES),
  learner: z.enum(LEARNERS),
  dynamic: z.array(z.enum(DYNAMIC_KINDS)),
  degree: z.int().min(DEGREES[0]).max(DEGREES.at(-1)!),
  cost: z.number().positive().max(1e6),
  tolerance: z.number().positive(),
  maxEpochs: z.int().min(1).max(100_000),
  units: z
    .int()
    .min(USUAL_UNITS)
    .max(MOST_UNITS)
    .multipleOf(USUAL_UNITS, `Give a multiple of ${USUAL_UNITS}`),
  seed: z.int32(),
  beam: z.int().min(1).max(WIDEST_BEAM),
});

export type Member = Partial<z.infer<typeof linkOptions>>;

export const trainOptionsSchema = linkOptions
  .extend({
    preset: z.enum(PRESET_NAMES),
    for: z.enum(TARGET_NAMES),
    chunker: z.boolean(),
    linkTypes: z.boolean(),
    retokenize: z.boolean(),
    compile: z.boolean(),
    encoder: z.string().min(1).max(1000),
    size: z.int().min(1),
    maxExamples: z.int().min(100),
    members: z.array(linkOptions.partial()).min(1).max(MOST_MEMBERS),
    shards: z.int().min(1).max(MOST_MEMBERS),
  })
  .partial();

/** What a user may say about training. `Settings` explains each field; docs/commands.md gives the defaults. */
export type TrainOptions = z.infer<typeof trainOptionsSchema>;
