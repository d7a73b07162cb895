/* What the recorders share. They work in the folder that becomes files.tar.gz. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { interfaceOf } from './interface.js';

const PRIVATE =
  /constructor|parser\.(tokenizer|stages|threads|beam|trees|userDictionary|runnersUp|scorePairs)|\.(prepare|record|register)$|ownWorkers|(models|corpora|texts)\.blobs|missing|\.path/;

export async function dumpRedis(port) {
  // As commands, since one Redis cannot always load another's dump.
  const redis = new Redis(port, '127.0.0.1');
  const pairs = (flat) => flat.flatMap((_, at) => (at % 2 ? [flat[at], flat[at - 1]] : []));
  const writers = {
    string: async (key) => ['SET', key, await redis.get(key)],
    hash: async (key) => ['HSET', key, ...Object.entries(await redis.hgetall(key)).flat()],
    list: async (key) => ['RPUSH', key, ...(await redis.lrange(key, 0, -1))],
    set: async (key) => ['SADD', key, ...(await redis.smembers(key))],
    zset: async (key) => ['ZADD', key, ...pairs(await redis.zrange(key, 0, -1, 'WITHSCORES'))],
  };
  const commands = [];
  for (const key of (await redis.keys('*')).sort()) {
    const write = writers[await redis.type(key)];
    if (write && (await redis.ttl(key)) < 0) commands.push(await write(key));
  }
  redis.disconnect();
  writeFileSync(
    'redis.json',
    JSON.stringify(commands).replace(/"worker\\":\\"[^\\]*/g, '"worker\\":\\"gone'),
  );
}

/** `root` is the release, built. `store` is an empty folder. */
export async function writeFixtures(root, fixtures, store) {
  execFileSync('tar', ['--owner=0', '--group=0', '-czf', join(fixtures, 'files.tar.gz'), '.']);
  const names = await interfaceOf(root, store);
  const declarations = execFileSync('find', [
    join(root, 'dist'),
    '-name',
    '*.d.ts',
    '-exec',
    'cat',
    '{}',
    '+',
  ]);
  names.members = names.members.filter(
    (name) =>
      !PRIVATE.test(name) &&
      new RegExp(`^ +(readonly |get )?${name.split('.')[1]}\\b`, 'm').test(declarations),
  );
  writeFileSync(join(fixtures, 'interface.json'), `${JSON.stringify(names, null, 1)}\n`);
}
