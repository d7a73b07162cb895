/* The Hono application: the API's routes, the page's files, the headers and the errors. */
import { readdir } from 'node:fs/promises';
import { extname } from 'node:path';
import { Hono, type Context, type MiddlewareHandler } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { KakariError, messageOf } from '../../base/errors.js';
import { packageFile, readWhole } from '../../base/files.js';
import { MissingError, UnreachableError } from '../../store/errors.js';
import { validate } from '../../training/options/validate.js';
import { ChildDied } from '../../../workers/child-process.js';
import type { RedisQueue } from '../../queue/redis.js';
import { StateError } from '../run-control.js';
import type { Log } from '../../../workers/log.js';
import { refuseOtherSites, requireToken } from './guard.js';
import { HttpError, jsonOf } from './limits.js';
import type { Api, Route } from './route.js';
import { ROUTES } from './routes.js';

const PAGE = 'src/service/page';
const BOARD = '/queue';
const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
};
const POLICY =
  "default-src 'self'; img-src 'self' data:; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

const addHeaders: MiddlewareHandler = async (context, next) => {
  await next();
  const inline = context.req.path.startsWith(BOARD) ? "; style-src 'self' 'unsafe-inline'" : '';
  context.header('Content-Security-Policy', POLICY + inline);
  context.header('X-Content-Type-Options', 'nosniff');
  context.header('Cross-Origin-Resource-Policy', 'same-origin');
  context.header('Cache-Control', 'no-cache');
};

function statusOf(error: unknown): ContentfulStatusCode {
  if (error instanceof HttpError) return error.status;
  if (error instanceof MissingError) return 404;
  if (error instanceof StateError) return 409;
  if (error instanceof UnreachableError) return 503;
  return error instanceof KakariError && !(error instanceof ChildDied) ? 400 : 500;
}

async function answer(api: Api, route: Route, context: Context): Promise<Response> {
  const { req } = context;
  const query = route.query && validate(route.query, { ...req.query() });
  const body =
    typeof route.body === 'object' && validate(route.body, await jsonOf(req.raw, api.limits.jsonBytes));
  const reply = await route.answer({ api, context, params: req.param(), query, body });
  return reply instanceof Response ? reply : context.json(reply as object);
}

/** The page's scripts are compiled into dist/ with the rest. */
async function addPage(app: Hono): Promise<void> {
  const filesIn = async (folder: string, extension: string): Promise<string[][]> =>
    (await readdir(packageFile(folder)))
      .filter((name) => name.endsWith(extension))
      .map((name) => [`/page/${name}`, `${folder}/${name}`]);
  const files = [
    ['/', `${PAGE}/index.html`],
    ...(await filesIn(PAGE, '.css')),
    ...(await filesIn(`dist/${PAGE}`, '.js')),
  ];
  for (const [path, file] of files) {
    const text = (await readWhole(packageFile(file))).toString();
    app.get(path, (context) =>
      context.body(text, 200, { 'Content-Type': `${MEDIA_TYPES[extname(file)]}; charset=utf-8` }),
    );
  }
}

/** A path that is known answers 405 to the methods that it has no route for. */
function refuseOtherMethods(app: Hono): void {
  const routes = app.routes.filter(({ method }) => method !== 'ALL');
  for (const path of new Set(routes.map((each) => each.path))) {
    const methods = new Set(routes.filter((each) => each.path === path).map(({ method }) => method));
    const allowed = [...methods, ...(methods.has('GET') ? ['HEAD'] : [])].join(', ');
    app.all(path, (context) => {
      context.header('Allow', allowed);
      throw new HttpError(
        405,
        `this path takes no ${context.req.method}`,
        `Use ${[...methods].join(' or ')}`,
      );
    });
  }
}

export async function makeApp(api: Api, log?: Log): Promise<Hono> {
  const app = new Hono();
  const { service, token, metrics } = api;
  const addLog: MiddlewareHandler = (context, next) => {
    const { path, raw } = context.req;
    context.set('logFailure', (error) => {
      if (!raw.signal.aborted)
        log?.({ level: 'error', event: 'request failed', path, error: messageOf(error) });
    });
    return next();
  };
  app.use(addLog, addHeaders, refuseOtherSites(token));
  await addPage(app);
  for (const route of ROUTES) {
    const count: MiddlewareHandler = async (context, next) => {
      const started = performance.now();
      await next();
      metrics.count(route.id, context.res.status, (performance.now() - started) / 1000);
    };
    const path = route.path.replace(/{(\w+)}/g, ':$1');
    app.on(route.method, path, count, requireToken(route.open ? undefined : token), (context) =>
      answer(api, route, context),
    );
  }
  refuseOtherMethods(app);
  if (!service.isLocal) {
    const { bullBoard } = await import('./bull-board.js');
    app.use(`${BOARD}/*`, requireToken(token));
    app.route(BOARD, bullBoard(service.queue as RedisQueue, BOARD));
    app.get(`${BOARD}/`, (context) => context.redirect(BOARD));
  }
  app.notFound((context) =>
    context.json({ error: 'there is no such operation. /openapi.json lists them.' }, 404),
  );
  app.onError((error, context) => {
    const status = statusOf(error);
    if (status === 500) context.var.logFailure(error);
    return context.json(
      { error: error instanceof KakariError ? error.message : 'unexpected error. The log has more.' },
      status,
      error instanceof HttpError ? error.headers : undefined,
    );
  });
  return app;
}
