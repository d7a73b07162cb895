/* The fields of a spec that only a labelling has. */
import { z } from 'zod';
import { INPUT_FORMATS, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import { OUTPUT_FORMATS } from '../../formats/io/writing/output-formats.js';
import { WIDEST_BEAM } from '../../model/sentence-parser.js';
import { SPLIT_MODES } from '../../text/segment.js';

const width = z.int().min(1).max(WIDEST_BEAM);

export const parseOptionsSchema = z
  .strictObject({
    input: z.enum(['auto', ...INPUT_FORMATS]),
    split: z.enum(SPLIT_MODES),
    field: z.string().max(200),
    userDictionary: z.string().describe('A stored text.'),
    output: z.enum(OUTPUT_FORMATS),
    comments: z.boolean(),
    syntax: z.boolean().describe('For json output: add relations, phrases, predicates and clauses.'),
    separator: z.string().describe('For bunsetsu output. Default: |'),
    probabilities: z
      .boolean()
      .describe("For cabocha and json output: add each link's runner-up, for students to learn from."),
    kBest: width,
    beam: width,
    rechunk: z.boolean(),
    retokenize: z.boolean(),
  })
  .partial();

export type ParseOptions = z.infer<typeof parseOptionsSchema>;

export const labelFields = {
  model: z.string().optional().describe('For label: a stored model, or large. Default: the starter model.'),
  parse: parseOptionsSchema.optional().describe('For label: the options of `kakari parse`, in camel case.'),
  shardBytes: z
    .int()
    .min(1)
    .optional()
    .describe('For label: the input that one job takes. Default 1,000,000.'),
};

export function readingOf({ input, split, field }: ParseOptions = {}): ReadOptions {
  return { format: input, split, field };
}
