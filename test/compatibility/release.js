/* A release's recorded files, unpacked for its tests. */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { loadModel } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';
import { startRedis } from '../support/service.js';

/** A report only describes the training. An encoder's name is its folder, which has moved. */
const learnt = ({ classifiers }) =>
  Object.entries(classifiers).map(([role, { report, encoder, ...classifier }]) => ({
    role,
    ...classifier,
    ...(encoder && { scorer: encoder.scorer, digest: encoder.record.digest }),
  }));

export function openRelease(commit) {
  const folder = scratchFolder();
  const file = (name) => join(folder, name);
  const readJson = (name) => JSON.parse(readFileSync(file(name), 'utf8'));
  execFileSync('tar', ['-xzf', packageFile(`test/fixtures/${commit}/files.tar.gz`), '-C', folder]);
  return {
    file,
    expected: readJson('expected.json'),

    copyOfStore(name) {
      cpSync(file('store'), file(name), { recursive: true });
      return file(name);
    },

    /** Every weight, to the bit. A model may gain fields. */
    async expectSame(model, name) {
      const released = await loadModel(file(`${name}.kakari`));
      const { encoder, ...settings } = released.settings;
      expect(model.settings).toMatchObject(settings);
      expect(learnt(model)).toMatchObject(learnt(released));
    },

    /** Gives the address of a Redis with the release's queue, which lasts until the test ends. */
    async restoreRedis() {
      const server = await startRedis(file('redis'));
      onTestFinished(() => server.stop());
      const redis = new Redis(server.url);
      for (const command of readJson('redis.json')) await redis.call(...command);
      redis.disconnect();
      return server.url;
    },
  };
}
