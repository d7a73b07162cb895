/* A real S3 server: SeaweedFS, which `npm test` installs from conda-forge. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { condaPrefix } from '../../scripts/conda.js';
import { openStore } from '../../src/index.js';
import { freePort, until } from './service.js';

export const NO_S3 = 'SeaweedFS is not installed: "npm test" does that where there is micromamba';

/** It has the bucket `kakari`. Gives nothing if SeaweedFS is not installed. */
export async function startS3(folder) {
  const prefix = condaPrefix('seaweedfs');
  if (!prefix) return undefined;
  const credentials = { accessKeyId: 'test-id', secretAccessKey: 'test-secret' };
  const keys = { accessKey: credentials.accessKeyId, secretKey: credentials.secretAccessKey };
  const identities = [{ name: 'test', credentials: [keys], actions: ['Admin', 'Read', 'Write', 'List'] }];
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 's3.json'), JSON.stringify({ identities }));
  const flags = {
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    dir: folder,
    'master.telemetry': false,
    'master.volumeSizeLimitMB': 256,
    'master.raftHashicorp': true,
    'volume.max': 32,
    'volume.minFreeSpace': 0,
    'filer.localSocket': join(folder, 'filer.sock'),
    s3: true,
    's3.config': join(folder, 's3.json'),
    's3.localSocket': join(folder, 's3.sock'),
    's3.port.iceberg': 0,
  };
  for (const part of ['master', 'volume', 'filer', 's3'])
    for (const port of ['port', 'port.grpc']) flags[`${part}.${port}`] = await freePort();
  const args = Object.entries(flags).map(([name, value]) => `-${name}=${value}`);
  const child = spawn(join(prefix, 'bin/weed'), ['-logtostderr', 'server', ...args], { cwd: folder });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const stop = async () => child.kill('SIGKILL') && once(child, 'exit');

  const options = { endpoint: `http://127.0.0.1:${flags['s3.port']}`, region: 'us-east-1', ...credentials };
  const store = await openStore('s3://kakari', options);
  const client = new S3Client({ ...options, credentials, forcePathStyle: true });
  const succeeds = (promise) => {
    if (child.exitCode !== null) throw new Error(`SeaweedFS did not start:\n${log}`);
    return promise().then(
      () => true,
      () => false,
    );
  };
  try {
    await until(() => succeeds(() => client.send(new CreateBucketCommand({ Bucket: 'kakari' }))));
    await until(() => succeeds(() => store.check()));
  } catch (error) {
    await stop();
    throw error;
  }
  return { options, stop };
}
