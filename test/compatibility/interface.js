/* A build's public names as flat lists, so that a test can say which one has gone. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';

const load = (root, path) => import(pathToFileURL(join(root, 'dist/src', path)).href);

function membersOf(object) {
  const names = [];
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at))
    names.push(...Object.getOwnPropertyNames(at));
  return names;
}

function* commandLines(command, above = '') {
  for (const name of [command.name(), ...command.aliases()]) yield `${above}${name}`;
  const path = `${above}${command.name()} `;
  for (const { long, short, required, argChoices = [] } of command.options) {
    for (const flag of [long, short].filter(Boolean)) yield `${path}${flag}${required ? ' VALUE' : ''}`;
    for (const choice of argChoices) yield `${path}${long}=${choice}`;
  }
  for (const each of command.commands) yield* commandLines(each, path);
}

/** The fields that a JSON schema allows, at any depth, and the values of those that have a fixed set. */
function* fieldsOf(schema, path) {
  for (const value of schema.enum ?? ('const' in schema ? [schema.const] : [])) yield `${path}=${value}`;
  for (const branch of schema.oneOf ?? schema.anyOf ?? []) yield* fieldsOf(branch, path);
  if (schema.items) yield* fieldsOf(schema.items, path);
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    yield `${path}.${name}`;
    yield* fieldsOf(field, `${path}.${name}`);
  }
}

function* routeLines({ paths }) {
  const json = (part) => part?.content?.['application/json']?.schema ?? {};
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { operationId, parameters, requestBody, responses }] of Object.entries(methods)) {
      yield `${method} ${path} ${operationId}`;
      for (const { name } of parameters) yield `${operationId} ?${name}`;
      yield* fieldsOf(json(requestBody), `${operationId} body`);
      for (const name of Object.keys(json(responses[200]).properties ?? {}))
        yield `${operationId} reply.${name}`;
    }
  }
}

/** `root` is a package's folder, built. `store` is an empty folder. */
export async function interfaceOf(root, store) {
  const library = await load(root, 'index.js');
  const program = new Command('kakari');
  for (const file of readdirSync(join(root, 'dist/src/cli/commands')).filter((name) => name.endsWith('.js')))
    (await load(root, `cli/commands/${file}`)).register?.(program);
  const service = await library.openService({ store, redis: '' });
  const server = await library.startServer(service, { port: 0 });
  const get = (path) => fetch(server.url + path);
  try {
    const { models, corpora, blobs, texts = {} } = service.store;
    const parser = await library.loadParser();
    const objects = { parser, service, store: service.store, models, corpora, texts, blobs, server };
    return {
      entries: Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports),
      library: Object.keys(library),
      parser: Object.keys(await load(root, 'parser.js')),
      members: Object.entries(objects).flatMap(([name, object]) =>
        membersOf(object).map((member) => `${name}.${member}`),
      ),
      commands: [...commandLines(program)],
      routes: [...routeLines(await (await get('/openapi.json')).json())],
      metrics: (await (await get('/metrics')).text()).match(/(?<=^# TYPE ).*/gm),
    };
  } finally {
    await server.close();
    await service.close();
  }
}
