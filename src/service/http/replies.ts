/* The replies, as the OpenAPI description gives them. The tests hold real replies to these. */
import { z } from 'zod';
import { SPEC_KINDS, specSchema } from '../../runs/spec.js';
import { LINK_TYPES, TAG_SETS } from '../../sentence/sentence.js';
import { CLAUSE_KINDS } from '../../syntax/clauses.js';
import { RUN_STATES } from '../../queue/run.js';

const time = z.iso.datetime();
const share = z.number().min(0).max(1);
const tally = z.object({ correct: z.int(), total: z.int(), accuracy: z.number() });
const measures = { dependency: tally, sentence: tally };
const scores = z.looseObject(measures).describe('As `kakari eval --json` prints them.');
const spread = z.object({ mean: z.number(), deviation: z.number() });
const settings = z
  .looseObject({ algorithm: z.string() })
  .describe('The training options, with defaults filled in.');
const sources = z.array(z.object({ name: z.string(), digest: z.string(), sentences: z.int() }));

export const errorReply = z.object({ error: z.string().describe('The cause, and what to do about it.') });

export const runSummaryReply = z.object({
  id: z.string(),
  kind: z.enum(SPEC_KINDS),
  name: z.string().optional(),
  state: z.enum(RUN_STATES),
  done: share,
  secondsLeft: z.number().optional(),
  jobCount: z.int(),
  jobsCompleted: z.int(),
  priority: z.int(),
  submitted: time,
  at: time.optional(),
  started: time.optional(),
  ended: time.optional(),
  error: z.string().optional(),
  model: z.string().optional().describe('The published model, as NAME@VERSION.'),
  accuracy: z
    .number()
    .optional()
    .describe("Dependency accuracy: pooled, the winner's, or on the dev corpus."),
});

const epoch = z.looseObject({
  role: z.string(),
  epoch: z.int(),
  objective: z.number(),
  devAccuracy: z.number().optional(),
});

const job = z.looseObject({
  id: z.string(),
  label: z.string(),
  state: z.enum(RUN_STATES).exclude(['scheduled']),
  done: share,
  starts: z.int(),
  epochs: z.array(epoch),
  secondsLeft: z.number().optional(),
  worker: z.string().optional(),
  engine: z.string().optional(),
  forecast: z
    .object({ seconds: z.number(), megabytes: z.number() })
    .optional()
    .describe('What its worker expected to take, with no helper.'),
  helpers: z
    .array(z.object({ worker: z.string(), engine: z.string(), slices: z.int(), active: z.boolean() }))
    .optional()
    .describe("The other workers that score slices of the job's SVM."),
  accuracy: z.number().optional(),
  error: z.string().optional(),
});

const crossValidation = z.object({
  settings,
  folds: z.array(z.object({ fold: z.int(), ...measures })),
  dependency: spread,
  sentence: spread,
  pooled: scores,
});

const sweep = z.object({
  folds: z.int().optional(),
  ranking: z.array(
    z.object({
      rank: z.int(),
      values: z.record(z.string(), z.union([z.string(), z.number()])),
      ...measures,
      deviation: z.number().optional(),
    }),
  ),
  settings,
});

export const runReply = runSummaryReply.extend({
  spec: specSchema,
  jobs: z.array(job),
  result: z
    .object({
      cv: crossValidation,
      sweep,
      model: z.string(),
      scores,
      exports: z.array(z.string()),
      parses: z.boolean(),
      labelled: z.object({ sentences: z.int(), notes: z.array(z.string()) }),
    })
    .partial()
    .optional(),
});

export const submittedReply = runReply.extend({
  created: z.boolean().describe('False, with status 200, when the same run had been submitted before.'),
});

export const scheduleReply = z.object({
  id: z.string(),
  cron: z.string(),
  timezone: z.string(),
  priority: z.int(),
  spec: specSchema,
  next: time.optional(),
});

export const workerReply = z.object({
  id: z.string(),
  host: z.string(),
  pid: z.int(),
  engine: z.string(),
  gpu: z.boolean(),
  started: time,
  run: z.string().optional(),
  job: z.string().optional(),
  helping: z.boolean().optional().describe("True while it scores slices for another worker's job."),
});

export const corpusReply = z.object({
  digest: z.string(),
  names: z.array(z.string()),
  sentences: z.int(),
  documents: z.int(),
  mostBunsetsu: z.int(),
  tagSet: z.enum(TAG_SETS),
  sources,
  stored: time,
});

export const uploadReply = corpusReply.extend({
  skipped: z.int(),
  faults: z.array(z.object({ line: z.int().optional(), reason: z.string() })),
});

export const textReply = z.object({
  digest: z.string(),
  names: z.array(z.string()),
  key: z.string().describe('Where its content lies in the store.'),
  bytes: z.int().describe('Unpacked, in UTF-8.'),
  lines: z.int(),
  files: z.int(),
  source: z.string().describe("The first file's name."),
  stored: time,
});

export const modelReply = z.object({
  reference: z.string(),
  name: z.string(),
  version: z.int(),
  tags: z.array(z.string()),
  digest: z.string().describe('The SHA-256 of the model file.'),
  bytes: z.int(),
  published: time,
  run: z.string().optional(),
  accuracy: z.object({ value: z.number(), on: z.string() }).optional(),
  exports: z.array(z.string()),
  summary: z.looseObject({ settings, tagSet: z.enum(TAG_SETS), corpora: sources, scores: scores.optional() }),
});

export const exportReply = z.object({
  target: z.string(),
  stored: z.boolean(),
  refusal: z.string().optional(),
});
export type ExportOffer = z.infer<typeof exportReply>;

const span = { start: z.int(), end: z.int() };
const phrase = z.looseObject({ first: z.int(), last: z.int(), ...span, text: z.string() });
const bunsetsu = z.looseObject({
  text: z.string(),
  ...span,
  head: z.int().describe('The index of the bunsetsu that it modifies, or -1.'),
  type: z.enum(LINK_TYPES),
  confidence: share.optional(),
  runnerUp: z.int().optional().describe('The second choice of head, in a labelling with `probabilities`.'),
  morphemes: z.array(z.looseObject({ surface: z.string(), ...span, pos: z.string() })),
  relation: z.string().optional().describe('With `syntax`, as are the next three.'),
  phrase: phrase.optional(),
  predicate: z
    .looseObject({
      lemma: z.string(),
      negated: z.boolean(),
      past: z.boolean(),
      passive: z.boolean(),
      causative: z.boolean(),
      arguments: z.array(z.object({ index: z.int(), text: z.string(), case: z.string(), phrase })),
    })
    .optional(),
  clause: phrase.extend({ kind: z.enum(CLAUSE_KINDS), head: z.int(), parent: z.int() }).optional(),
});

export const parseReply = z.object({
  model: z.string().optional(),
  sentences: z.array(
    z.looseObject({ text: z.string(), bunsetsu: z.array(bunsetsu), svg: z.string().optional() }),
  ),
  output: z.string().optional().describe('The sentences in the format that `output` named.'),
  notes: z.array(z.string()).optional().describe('How the input was read, where that is not plain.'),
});

export const evaluationReply = z.object({
  sentences: z.int().describe('How many were scored.'),
  scores,
  intervals: z.record(z.string(), z.array(z.number())).describe('The ends of each 95% confidence interval.'),
  errors: z
    .array(
      z.looseObject({
        text: z.string(),
        dependent: z.string(),
        gold: z.string(),
        parsed: z.string().nullable(),
        confidence: z.number().optional(),
        goldSvg: z.string(),
        parsedSvg: z.string(),
      }),
    )
    .describe('The wrong links, the most confident first.'),
});

export const serviceReply = z.object({
  version: z.string(),
  redis: z.boolean(),
  limits: z.record(z.string(), z.number()),
  choices: z.record(z.string(), z.array(z.string())),
});
