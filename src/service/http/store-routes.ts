/* The routes of stored corpora, texts, models and exports, and of parsing. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { fileError, messageOf } from '../../base/errors.js';
import { checkExport, EXPORT_TARGETS, type ExportTarget } from '../../export/export.js';
import { OUTPUT_FORMATS } from '../../formats/io/writing/output-formats.js';
import { WIDEST_BEAM } from '../../model/sentence-parser.js';
import { checkName } from '../../store/names.js';
import { SPLIT_MODES } from '../../text/segment.js';
import { INPUT_FORMATS } from '../../formats/io/reading/read-sentences.js';
import { inScratchFolder } from '../../base/scratch.js';
import { bodyOf, HttpError } from './limits.js';
import {
  corpusReply,
  evaluationReply,
  exportReply,
  modelReply,
  parseReply,
  textReply,
  uploadReply,
  type ExportOffer,
} from './replies.js';
import { download, route, type Call } from './route.js';
import type { Task } from './tasks.js';

const uploadQuery = z.strictObject({
  name: z.string().describe('What runs will call it. It is taken from any other that had it.'),
  encoding: z.string().max(40).optional().describe('Default: detected.'),
  strict: z
    .enum(['true', 'false'])
    .optional()
    .describe('Refuse a malformed sentence instead of skipping it.'),
});

const parseBody = z.strictObject({
  text: z
    .string()
    .describe("Raw text, documents in JSON Lines, CSV or TSV, a tagger's output, or a treebank."),
  model: z.string().optional().describe('NAME[@VERSION or TAG], or large. Default: the starter model.'),
  input: z.enum(['auto', ...INPUT_FORMATS]).optional(),
  split: z.enum(SPLIT_MODES).optional().describe('How raw text is divided into sentences. Default: auto.'),
  field: z.string().optional().describe("The documents' field that holds the text. Default: text."),
  userDictionary: z
    .string()
    .optional()
    .describe("More words for the tokenizer: rows of MeCab's CSV, or of surface,part of speech,reading."),
  retokenize: z
    .boolean()
    .optional()
    .describe("Tokenize the input's morphemes again, whatever their tag set."),
  kBest: z.int().min(1).max(WIDEST_BEAM).optional(),
  svg: z.boolean().optional().describe('Add a drawing of each tree.'),
  syntax: z.boolean().optional().describe('Add to each bunsetsu its relation, phrase, predicate and clause.'),
  output: z
    .enum(OUTPUT_FORMATS)
    .optional()
    .describe('Add the sentences as `kakari parse` prints them in this format.'),
  separator: z.string().optional().describe('For bunsetsu output. Default: |'),
});

const evaluationBody = z.strictObject({
  corpus: z.string().describe("A stored corpus's name or digest."),
  sentences: z.int().min(1).max(5000).default(5000).describe('Score no more than the first so many.'),
  errors: z.int().min(0).max(200).default(30).describe('How many wrong links to give.'),
});

/** Takes the body into a scratch file, and has a child process store it. */
async function receive(
  { api, context }: Call<unknown, unknown>,
  kind: 'corpus' | 'text',
  name: string,
  taskFor: (path: string) => Task,
): Promise<Response> {
  const { raw } = context.req;
  const { uploadBytes, uploadsAtOnce } = api.limits;
  if (raw.headers.get('content-type')?.startsWith('multipart/'))
    throw new HttpError(
      415,
      'the body must be the file itself, not a form',
      'With curl, use --data-binary @FILE',
    );
  if (api.uploads >= uploadsAtOnce)
    throw new HttpError(429, `${uploadsAtOnce} uploads are under way`, 'Try again shortly');
  api.uploads++;
  const uploaded = await inScratchFolder(async (folder) => {
    const path = join(folder, name);
    await writeFile(path, bodyOf(raw, uploadBytes, `Gzip the file, or use "kakari submit ${kind}"`)).catch(
      (error: unknown) => Promise.reject(fileError(error, name)),
    );
    return api.fileTasks.run<object>(taskFor(path), raw.signal);
  }).finally(() => api.uploads--);
  return context.json(uploaded, 201);
}

/** An uploaded text may unpack to this many times the limit on an upload. */
const MOST_EXPANSION = 20;

export const STORE_ROUTES = [
  route({
    id: 'listCorpora',
    method: 'get',
    path: '/api/corpora',
    summary: 'List the stored corpora',
    reply: z.array(corpusReply),
    answer: ({ api }) => api.service.store.corpora.list(),
  }),
  route({
    id: 'uploadCorpus',
    method: 'post',
    path: '/api/corpora',
    summary: 'Upload a treebank file, gzipped or not, as the body',
    body: 'application/octet-stream',
    query: uploadQuery.extend({
      userDictionary: z
        .string()
        .optional()
        .describe('A stored text of words, for runs that retokenize this corpus.'),
    }),
    reply: uploadReply,
    creates: true,
    answer(call) {
      const { encoding, strict, userDictionary } = call.query;
      const name = checkName(call.query.name, 'corpus');
      return receive(call, 'corpus', name, (path) => ({
        upload: { path, name, encoding, strict: strict === 'true', userDictionary },
      }));
    },
  }),
  route({
    id: 'removeCorpusName',
    method: 'delete',
    path: '/api/corpora/{name}',
    summary: "Remove a corpus's name; a later clean-up removes its sentences",
    reply: z.object({}),
    answer: ({ api, params }) => api.service.store.corpora.removeName(params.name).then(() => ({})),
  }),
  route({
    id: 'listTexts',
    method: 'get',
    path: '/api/texts',
    summary: 'List the stored texts',
    reply: z.array(textReply),
    answer: ({ api }) => api.service.store.texts.list(),
  }),
  route({
    id: 'uploadText',
    method: 'post',
    path: '/api/texts',
    summary: 'Upload a file to label, gzipped or not, as the body',
    body: 'application/octet-stream',
    query: uploadQuery.omit({ strict: true }),
    reply: textReply,
    creates: true,
    answer(call) {
      const name = checkName(call.query.name, 'text');
      const options = {
        name,
        encoding: call.query.encoding,
        mostBytes: MOST_EXPANSION * call.api.limits.uploadBytes,
      };
      return receive(call, 'text', name, (path) => ({ text: { path, ...options } }));
    },
  }),
  route({
    id: 'downloadText',
    method: 'get',
    path: '/api/texts/{name}',
    summary: 'Download a stored text, in UTF-8',
    reply: 'text/plain',
    async answer({ api, context, params: { name } }) {
      const { texts } = api.service.store;
      return download(context, name, 'text/plain; charset=utf-8', texts.read(await texts.findWhole(name)));
    },
  }),
  route({
    id: 'removeTextName',
    method: 'delete',
    path: '/api/texts/{name}',
    summary: "Remove a text's name; a later clean-up removes its content",
    reply: z.object({}),
    answer: ({ api, params }) => api.service.store.texts.removeName(params.name).then(() => ({})),
  }),
  route({
    id: 'listModels',
    method: 'get',
    path: '/api/models',
    summary: 'List every version of every model',
    reply: z.array(modelReply),
    answer: ({ api }) => api.service.store.models.list(),
  }),
  route({
    id: 'getModel',
    method: 'get',
    path: '/api/models/{model}',
    summary: 'Show a model: NAME, NAME@VERSION or NAME@TAG',
    reply: modelReply,
    answer: ({ api, params }) => api.service.store.models.find(params.model),
  }),
  route({
    id: 'downloadModel',
    method: 'get',
    path: '/api/models/{model}/file',
    summary: 'Download a model',
    reply: 'application/octet-stream',
    async answer({ api, context, params }) {
      const { models } = api.service.store;
      const model = await models.find(params.model);
      return download(
        context,
        `${model.name}-${model.version}.kakari`,
        'application/octet-stream',
        await models.bytes(model),
      );
    },
  }),
  route({
    id: 'evaluateModel',
    method: 'post',
    path: '/api/models/{model}/eval',
    summary: 'Score a model on a stored corpus, from gold bunsetsu, and draw its wrong links',
    body: evaluationBody,
    reply: evaluationReply,
    runsModel: true,
    answer: ({ api, context, params: { model }, body }) =>
      api.fileTasks.run({ evaluate: { model, ...body } }, context.req.raw.signal),
  }),
  route({
    id: 'listExports',
    method: 'get',
    path: '/api/models/{model}/exports',
    summary: 'List the export targets, with whether each is stored or why it cannot be made',
    reply: z.array(exportReply),
    async answer({ api, params }): Promise<ExportOffer[]> {
      const { summary, exports } = await api.service.store.models.find(params.model);
      return EXPORT_TARGETS.map((target) => {
        try {
          checkExport(summary.settings, target);
          return { target, stored: exports.includes(target) };
        } catch (error) {
          return { target, stored: false, refusal: messageOf(error) };
        }
      });
    },
  }),
  route({
    id: 'exportModel',
    method: 'post',
    path: '/api/models/{model}/exports/{target}',
    summary: 'Export a model, and store the export beside it',
    reply: modelReply,
    async answer({ api, context, params }) {
      const { models } = api.service.store;
      const target = params.target as ExportTarget;
      const { reference: model, summary, exports } = await models.find(params.model);
      checkExport(summary.settings, target);
      if (!exports.includes(target))
        await api.fileTasks.run({ export: { model, target } }, context.req.raw.signal);
      return models.find(model);
    },
  }),
  route({
    id: 'downloadExport',
    method: 'get',
    path: '/api/models/{model}/exports/{target}',
    summary: 'Download a stored export, as a gzipped tar file',
    reply: 'application/gzip',
    async answer({ api, context, params: { model: reference, target } }) {
      const { models } = api.service.store;
      const model = await models.find(reference);
      const archive = await models.exportArchive(model, target);
      return download(
        context,
        `${model.name}-${model.version}.${target}.tar.gz`,
        'application/gzip',
        archive,
      );
    },
  }),
  route({
    id: 'parse',
    method: 'post',
    path: '/api/parse',
    summary: 'Parse text',
    body: parseBody,
    reply: parseReply,
    runsModel: true,
    async answer({ api, context, body }) {
      const { parseCharacters } = api.limits;
      const trees = body.kBest ?? 1;
      if (body.text.length * trees > parseCharacters) {
        const limit = `${Math.floor(parseCharacters / trees).toLocaleString('en-US')} characters`;
        const cause = `the text is past the limit of ${limit}${trees > 1 ? ` for ${trees} trees` : ''}`;
        throw new HttpError(413, cause, 'Send less at a time, or use "kakari parse"');
      }
      const json = await api.parseTasks.run<Uint8Array<ArrayBuffer>>({ parse: body }, context.req.raw.signal);
      return context.body(json, 200, { 'Content-Type': 'application/json' });
    },
  }),
];
