import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { kakari, scratchFolder } from '../support/cli.js';
import { interfaceOf } from './interface.js';

const store = scratchFolder();
let now, help;

beforeAll(async () => {
  now = await interfaceOf(packageFile('.'), store);
  help = kakari(['--help']).stdout;
});

it.each(['6f22429', '8628413'])(
  'keeps every export, method, command, option, route, field and metric of %s',
  (commit) => {
    const released = JSON.parse(readFileSync(packageFile(`test/fixtures/${commit}/interface.json`), 'utf8'));
    for (const [kind, names] of Object.entries(released)) {
      expect(names.length, kind).toBeGreaterThan(0);
      expect(
        names.filter((name) => !now[kind].includes(name)),
        `${kind} that have gone`,
      ).toEqual([]);
    }
    for (const [, name] of released.commands.flatMap((line) => [...line.matchAll(/^kakari (\w+)$/g)]))
      expect(help).toContain(`\n  ${name} `);
  },
);
