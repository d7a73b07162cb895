/* The OpenAPI description, made from the table of routes. zod writes its schemas. */
import { z } from 'zod';
import { errorReply } from './replies.js';
import type { Route } from './route.js';

function schemaOf(schema: z.ZodType): object {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

function contentOf(kind: z.ZodType | string): object {
  return typeof kind === 'string' ? { [kind]: {} } : { 'application/json': { schema: schemaOf(kind) } };
}

const ENCODER_REFUSALS = {
  502: {
    description: "The model's encoder could not be downloaded. The next request starts the download again",
    content: contentOf(errorReply),
  },
  503: {
    description: "The model's encoder is being downloaded, or the store does not answer",
    headers: {
      'Retry-After': {
        description: 'While the encoder is being downloaded, the seconds to wait before asking again',
        schema: { type: 'integer', minimum: 1 },
      },
    },
    content: contentOf(errorReply),
  },
};

function operationOf({ id, path, summary, open, body, query, reply, creates, runsModel }: Route): object {
  const inPath = Array.from(path.matchAll(/{(\w+)}/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: !schema.safeParse(undefined).success,
    schema: schemaOf(schema),
  }));
  const success = { description: 'Success', content: contentOf(reply) };
  return {
    operationId: id,
    summary,
    ...(open && { security: [] }),
    parameters: [...inPath, ...inQuery],
    ...(body && { requestBody: { required: true, content: contentOf(body) } }),
    responses: {
      200: success,
      ...(creates && { 201: success }),
      ...(runsModel && ENCODER_REFUSALS),
      default: { $ref: '#/components/responses/Refusal' },
    },
  };
}

export function describeApi(routes: readonly Route[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) (paths[route.path] ??= {})[route.method] = operationOf(route);
  return {
    openapi: '3.1.0',
    info: {
      title: 'Kakari',
      version,
      description: 'Trains Japanese bunsetsu dependency parsers, and parses with them.',
    },
    security: [{ token: [] }, {}],
    paths,
    components: {
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer', description: 'Needed if the server was started with one.' },
      },
      responses: {
        Refusal: { description: 'The request was refused, or failed', content: contentOf(errorReply) },
      },
    },
  };
}
