/* What no real server does on demand: faults, and handing out a role's keys. The mock is on loopback. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { UnreachableError } from '../../src/store/errors.js';
import { scratchFolder } from '../support/cli.js';
import { runKakari } from '../support/service.js';
import { fault, KEYS, mock } from './mock-bucket.js';

const scratch = scratchFolder();
const EMPTY = [200, '<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>'];

it.each([
  [400, 'RequestTimeout'],
  [500, 'InternalError'],
  [503, 'SlowDown'],
])('tries again after %i %s, and never blames the keys', async (status, code) => {
  const passing = await mock((_, count) => (count < 3 ? fault(status, code) : [200]));
  await passing.blobs.put('a', Buffer.from('abc'));
  expect(passing.requests.map(({ body }) => body.length)).toEqual([3, 3, 3]);

  const lasting = await mock(() => fault(status, code));
  const error = await lasting.blobs.put('a', Buffer.from('abc')).catch((error) => error);
  expect(error).toBeInstanceOf(UnreachableError);
  expect(error.message).toMatch(new RegExp(`^cannot use s3://kakari: ${code}\\. Check the network`));
});

it("does not try again after a refusal, and takes a proxy's page for an outage", async () => {
  const { blobs, requests } = await mock(() => fault(403, 'AccessDenied'));
  await expect(blobs.get('a')).rejects.toThrow(/refused a request: AccessDenied. Check the keys/);
  expect(requests).toHaveLength(1);
  await expect(blobs.has('a')).rejects.toThrow(/refused a request: status 403/);
  const proxy = await mock(() => [502, '<html><body><hr>Bad Gateway</body></html>']);
  await expect(proxy.blobs.get('a')).rejects.toBeInstanceOf(UnreachableError);
});

it('uploads a large blob in parts, and sends again only the one that timed out', async () => {
  let failed = false;
  const { blobs, requests } = await mock(({ url }) => {
    if (url.includes('partNumber=2') && !failed) return ((failed = true), fault(400, 'RequestTimeout'));
    return [200, url.includes('partNumber') ? '' : '<Result><UploadId>upload</UploadId></Result>'];
  });
  await blobs.put('a', Buffer.alloc(17 << 20));
  const parts = requests.filter(({ method }) => method === 'PUT').map(({ body }) => body.length >> 20);
  expect(parts.sort()).toEqual([1, 1, 16]);
  expect(requests.at(-1)).toMatchObject({ method: 'POST', url: expect.stringContaining('uploadId=upload') });
});

/** Lists the models, with no keys in the environment and no files of the developer's. */
function listModels(endpoint, environment) {
  const files = {
    AWS_CONFIG_FILE: join(scratch, 'none'),
    AWS_SHARED_CREDENTIALS_FILE: join(scratch, 'none'),
  };
  return runKakari(['models', '--store', 's3://kakari'], {
    KAKARI_S3_ENDPOINT: endpoint,
    ...files,
    ...environment,
  });
}

it('signs with the keys and the region of a profile', async () => {
  const { endpoint, requests } = await mock(() => EMPTY);
  const config = join(scratch, 'config');
  writeFileSync(
    config,
    '[profile lab]\nregion = ap-northeast-1\naws_access_key_id = LAB\naws_secret_access_key = x\n',
  );
  expect((await listModels(endpoint, { AWS_CONFIG_FILE: config, AWS_PROFILE: 'lab' })).status).toBe(0);
  expect(requests[0].headers.authorization).toMatch(/Credential=LAB\/\d+\/ap-northeast-1\/s3/);
});

const GIVEN = { AWS_ACCESS_KEY_ID: KEYS.accessKeyId, AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey };
const EMPTIED = Object.fromEntries(
  'REGION DEFAULT_REGION PROFILE SESSION_TOKEN ACCESS_KEY_ID SECRET_ACCESS_KEY ENDPOINT_URL MAX_ATTEMPTS RETRY_MODE CONFIG_FILE SHARED_CREDENTIALS_FILE'
    .split(' ')
    .map((name) => [`AWS_${name}`, '']),
);

it.each([
  ['~/.aws/config, when the keys are in the environment', { ...EMPTIED, ...GIVEN }, 'id/eu-west-2'],
  ['~/.aws/config, when every variable is empty', EMPTIED, 'HOME/eu-west-2'],
  [
    'AWS_DEFAULT_REGION, before the profile',
    { ...EMPTIED, AWS_DEFAULT_REGION: 'sa-east-1' },
    'HOME/sa-east-1',
  ],
])('takes the region from %s', async (_, environment, signer) => {
  const { endpoint, requests } = await mock(() => EMPTY);
  mkdirSync(join(scratch, '.aws'), { recursive: true });
  writeFileSync(
    join(scratch, '.aws/config'),
    '[default]\nregion = eu-west-2\naws_access_key_id = HOME\naws_secret_access_key = x\n',
  );
  expect(await listModels(endpoint, { ...environment, HOME: scratch })).toMatchObject({
    status: 0,
    stderr: '',
  });
  const { authorization, 'x-amz-security-token': token } = requests[0].headers;
  expect(/Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorization).slice(1).join('/')).toBe(signer);
  expect(token).toBeUndefined();
});

it("signs with the keys of a container's role", async () => {
  const role = {
    AccessKeyId: 'ROLE',
    SecretAccessKey: 'x',
    Token: 'token',
    Expiration: '2100-01-01T00:00:00Z',
  };
  const { endpoint, requests } = await mock(({ url }) =>
    url === '/role' ? [200, JSON.stringify(role)] : EMPTY,
  );
  const unset = { AWS_REGION: '', AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' };
  const environment = { ...unset, AWS_CONTAINER_CREDENTIALS_FULL_URI: `${endpoint}/role` };
  expect((await listModels(endpoint, environment)).status).toBe(0);
  expect(requests.at(-1).headers).toMatchObject({
    authorization: expect.stringMatching(/Credential=ROLE\/\d+\/us-east-1\/s3/),
    'x-amz-security-token': 'token',
  });
});

it('says where keys can come from when there are none', async () => {
  const { endpoint, requests } = await mock(() => EMPTY);
  const { status, stderr } = await listModels(endpoint);
  expect([status, requests.length]).toEqual([1, 0]);
  expect(stderr).toMatch(/^kakari: there are no keys for s3:\/\/kakari .*AWS_PROFILE.*role\.\n$/);
});
