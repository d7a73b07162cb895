/* The table of all routes, with those about the server itself. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { packageFile } from '../../base/files.js';
import { EXPORT_TARGETS } from '../../export/export.js';
import { OUTPUT_FORMATS } from '../../formats/io/writing/output-formats.js';
import { ALGORITHM_NAMES } from '../../parsers/algorithms.js';
import { UnreachableError } from '../../store/errors.js';
import { SPLIT_MODES } from '../../text/segment.js';
import { GRID_KEYS } from '../../runs/definition.js';
import { FEATURE_SET_NAMES, PRESET_NAMES, TARGET_NAMES } from '../../training/options/schema.js';
import { startSession } from './guard.js';
import type { HttpLimits } from './limits.js';
import { describeApi } from './openapi.js';
import { serviceReply } from './replies.js';
import { route, type Route } from './route.js';
import { RUN_ROUTES } from './run-routes.js';
import { STORE_ROUTES } from './store-routes.js';

const CHOICES = {
  algorithm: ALGORITHM_NAMES,
  features: FEATURE_SET_NAMES,
  preset: PRESET_NAMES,
  for: TARGET_NAMES,
  export: EXPORT_TARGETS,
  grid: GRID_KEYS,
  output: OUTPUT_FORMATS,
  split: SPLIT_MODES,
};

export interface ServiceInfo {
  readonly version: string;
  readonly redis: boolean;
  readonly limits: HttpLimits;
  readonly choices: Record<keyof typeof CHOICES, readonly string[]>;
}

const version = (): string => JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;

export const ROUTES: readonly Route[] = [
  ...RUN_ROUTES,
  ...STORE_ROUTES,
  route({
    id: 'getService',
    method: 'get',
    path: '/api/service',
    summary: "Show the server's version, its limits and the values that options take",
    reply: serviceReply,
    answer: ({ api: { service, limits } }): ServiceInfo => ({
      version: version(),
      redis: !service.isLocal,
      limits,
      choices: CHOICES,
    }),
  }),
  route({
    id: 'startSession',
    method: 'post',
    path: '/api/session',
    summary: 'Exchange the token for a cookie',
    reply: z.object({}),
    answer({ api, context }) {
      startSession(context, api.token);
      return {};
    },
  }),
  route({
    id: 'getHealth',
    method: 'get',
    path: '/health',
    summary: 'Answer 200 if the queue and the store do, and else 503',
    open: true,
    reply: z.object({ queue: z.literal('up'), store: z.literal('up') }),
    async answer({ api: { service } }) {
      // Anyone may ask, so the reply does not say where they are.
      const probes = { queue: service.workers(), store: service.store.blobs.get('health') };
      const up = async ([name, probe]: [string, Promise<unknown>]): Promise<string[]> => {
        await probe.catch(() => Promise.reject(new UnreachableError(`the ${name} does not answer`)));
        return [name, 'up'];
      };
      return Object.fromEntries(await Promise.all(Object.entries(probes).map(up)));
    },
  }),
  route({
    id: 'getMetrics',
    method: 'get',
    path: '/metrics',
    summary: 'Show metrics for Prometheus',
    reply: 'text/plain',
    answer: async ({ api, context }) =>
      context.body(await api.metrics.text(api.service), 200, {
        'Content-Type': 'text/plain; version=0.0.4; charset=utf-8',
      }),
  }),
  route({
    id: 'getDescription',
    method: 'get',
    path: '/openapi.json',
    summary: 'Show this description',
    open: true,
    reply: z.looseObject({ openapi: z.string() }),
    answer: () => describeApi(ROUTES, version()),
  }),
];
