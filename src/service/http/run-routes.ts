/* The routes of runs, schedules and workers. */
import { streamSSE } from 'hono/streaming';
import { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { MissingError } from '../../store/errors.js';
import { outputOf } from '../../runs/label/output.js';
import { PARSE_FORMATS } from '../../runs/parses.js';
import { resultsCsv } from '../../runs/result-tables.js';
import { specSchema } from '../../runs/spec.js';
import { cronSchema, timingSchema } from '../../queue/timing.js';
import { runReply, runSummaryReply, scheduleReply, submittedReply, workerReply } from './replies.js';
import { download, route } from './route.js';

/** Proxies close a stream that stays silent. */
const KEEP_ALIVE_MS = 15_000;

export const RUN_ROUTES = [
  route({
    id: 'listRuns',
    method: 'get',
    path: '/api/runs',
    summary: 'List the runs, the newest first',
    query: z.strictObject({ limit: z.coerce.number().int().min(1).max(1000).default(100) }),
    reply: z.array(runSummaryReply),
    answer: ({ api, query }) => api.service.runs(query.limit),
  }),
  route({
    id: 'submitRun',
    method: 'post',
    path: '/api/runs',
    summary: 'Submit a run',
    body: specSchema.extend(timingSchema.shape),
    reply: submittedReply,
    creates: true,
    async answer({ api, context, body: { priority, at, ...spec } }) {
      const run = await api.service.submitStored(spec, { priority, at });
      return context.json(run, run.created ? 201 : 200, { Location: `/api/runs/${run.id}` });
    },
  }),
  route({
    id: 'getRun',
    method: 'get',
    path: '/api/runs/{id}',
    summary: 'Show a run, with its jobs and its result',
    reply: runReply,
    answer: ({ api, params }) => api.service.run(params.id),
  }),
  route({
    id: 'removeRun',
    method: 'delete',
    path: '/api/runs/{id}',
    summary: 'Forget a run that has ended; its model stays',
    reply: runReply,
    answer: ({ api, params }) => api.service.remove(params.id),
  }),
  route({
    id: 'followRun',
    method: 'get',
    path: '/api/runs/{id}/events',
    summary: 'Follow a run: a `run` event holds it each time that it changes, until it ends',
    reply: 'text/event-stream',
    async answer({ api: { service }, context, params: { id } }) {
      await service.run(id);
      return streamSSE(context, async (stream) => {
        const gone = new AbortController();
        stream.onAbort(() => gone.abort());
        const keepAlive = setInterval(() => void stream.write(':\n\n'), KEEP_ALIVE_MS);
        try {
          for await (const run of service.watch(id, { signal: gone.signal })) {
            await stream.writeSSE({ event: 'run', data: JSON.stringify(run) });
          }
        } catch (error) {
          await stream.writeSSE({ event: 'fault', data: JSON.stringify({ error: messageOf(error) }) });
        } finally {
          clearInterval(keepAlive);
        }
      });
    },
  }),
  route({
    id: 'cancelRun',
    method: 'post',
    path: '/api/runs/{id}/cancel',
    summary: 'Cancel a run',
    reply: runReply,
    answer: ({ api, params }) => api.service.cancel(params.id),
  }),
  route({
    id: 'retryRun',
    method: 'post',
    path: '/api/runs/{id}/retry',
    summary: 'Queue again what a failed or cancelled run left undone',
    reply: runReply,
    answer: ({ api, params }) => api.service.retry(params.id),
  }),
  route({
    id: 'getTable',
    method: 'get',
    path: '/api/runs/{id}/table.csv',
    summary: 'Download the folds of a cross-validation, or the ranking of a sweep',
    reply: 'text/csv',
    async answer({ api, context, params }) {
      const { id, result } = await api.service.run(params.id);
      if (!result?.cv && !result?.sweep)
        throw new MissingError(`${id} has no table`, 'A completed cv or sweep has one');
      return download(context, `${id}.csv`, 'text/csv; charset=utf-8', resultsCsv(result));
    },
  }),
  route({
    id: 'getParses',
    method: 'get',
    path: '/api/runs/{id}/parses',
    summary: "Download a cross-validation's out-of-fold parses",
    query: z.strictObject({ format: z.enum(PARSE_FORMATS).optional() }),
    reply: 'text/plain',
    async answer({ api, context, params, query: { format } }) {
      const { id, submitted } = await api.service.run(params.id);
      const text = await api.fileTasks.run<Uint8Array>(
        { parses: { run: { id, submitted }, format } },
        context.req.raw.signal,
      );
      return download(context, `${id}.${format ?? 'txt'}`, 'text/plain; charset=utf-8', text);
    },
  }),
  route({
    id: 'getLabels',
    method: 'get',
    path: '/api/runs/{id}/labels',
    summary: "Download a labelling's sentences, in the input's order",
    reply: 'text/plain',
    async answer({ api: { service }, context, params }) {
      const { id, spec } = await service.run(params.id);
      return download(
        context,
        `${id}.${outputOf(spec)}`,
        'text/plain; charset=utf-8',
        await service.labels(id),
      );
    },
  }),
  route({
    id: 'listSchedules',
    method: 'get',
    path: '/api/schedules',
    summary: 'List the cron schedules',
    reply: z.array(scheduleReply),
    answer: ({ api }) => api.service.schedules(),
  }),
  route({
    id: 'addSchedule',
    method: 'post',
    path: '/api/schedules',
    summary: 'Submit a run on a cron schedule; needs Redis',
    body: specSchema.extend(cronSchema.shape),
    reply: scheduleReply,
    answer: ({ api, body: { cron, timezone, priority, ...spec } }) =>
      api.service.scheduleStored(spec, { cron, timezone, priority }),
  }),
  route({
    id: 'removeSchedule',
    method: 'delete',
    path: '/api/schedules/{id}',
    summary: 'Remove a schedule',
    reply: scheduleReply,
    answer: ({ api, params }) => api.service.unschedule(params.id),
  }),
  route({
    id: 'listWorkers',
    method: 'get',
    path: '/api/workers',
    summary: 'List the workers that are up, and their engines',
    reply: z.array(workerReply),
    answer: ({ api }) => api.service.workers(),
  }),
];
