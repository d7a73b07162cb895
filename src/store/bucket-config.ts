/* The settings of AWS's client: the endpoint, the keys and the region, found as AWS's own tools find them. */
import type { S3ClientConfig } from '@aws-sdk/client-s3';
import { loadConfig, NODE_REGION_CONFIG_FILE_OPTIONS, NODE_REGION_CONFIG_OPTIONS } from '@smithy/core/config';
import { KakariError } from '../base/errors.js';

export interface BucketOptions {
  /** Default: `KAKARI_S3_ENDPOINT`, `AWS_ENDPOINT_URL`, the profile's, or Amazon's for the region. */
  readonly endpoint?: string;
  /** Default: `AWS_REGION`, the profile's or the instance's, or `us-east-1`. */
  readonly region?: string;
  /** Default: `AWS_ACCESS_KEY_ID`. Without keys, AWS's profiles and roles are tried. */
  readonly accessKeyId?: string;
  /** Default: `AWS_SECRET_ACCESS_KEY`. */
  readonly secretAccessKey?: string;
  /** Default: `AWS_SESSION_TOKEN`. */
  readonly sessionToken?: string;
}

export const NO_KEYS =
  'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or give the machine a role';
const DEFAULT_REGION = 'us-east-1';
/** The SDK would wait for ever. These limit silence, not the length of a transfer. */
const TIMEOUTS = { connectionTimeout: 10_000, socketTimeout: 30_000 };

export function configOf(location: string, options: BucketOptions): S3ClientConfig {
  const { env } = process;
  // Compose and CI systems pass an unset variable on as an empty one, which the SDK would take for a value.
  for (const name of Object.keys(env)) if (name.startsWith('AWS_') && env[name] === '') delete env[name];
  const {
    region = env.AWS_REGION ?? env.AWS_DEFAULT_REGION,
    endpoint = env.KAKARI_S3_ENDPOINT || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL,
    accessKeyId = env.AWS_ACCESS_KEY_ID,
    secretAccessKey = env.AWS_SECRET_ACCESS_KEY,
    sessionToken = env.AWS_SESSION_TOKEN,
  } = options;
  if (!accessKeyId !== !secretAccessKey)
    throw new KakariError(`one of the two keys for ${location} is missing`, NO_KEYS);
  if (endpoint !== undefined && !(/^https?:\/\/[^@]+$/.test(endpoint) && URL.canParse(endpoint)))
    throw new KakariError("the bucket's endpoint is not a plain URL", 'Give one such as http://HOST:9000');
  const credentials = accessKeyId
    ? { accessKeyId, secretAccessKey: secretAccessKey!, sessionToken }
    : undefined;
  let found: Promise<string> | undefined;
  return {
    endpoint,
    credentials,
    // Whoever gives keys may not be on AWS, where asking the instance for its region only costs time.
    region: region || (() => (found ??= findRegion({ askInstance: !credentials || !!env.AWS_PROFILE }))),
    followRegionRedirects: true,
    forcePathStyle: true,
    // Many other servers refuse the SDK's optional checksums. The signature covers each body anyway.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: TIMEOUTS,
  };
}

/** The profile's region, which counts even when the keys come from elsewhere. */
function findRegion({ askInstance }: { askInstance: boolean }): Promise<string> {
  const sources = { ...NODE_REGION_CONFIG_OPTIONS, ...(!askInstance && { default: DEFAULT_REGION }) };
  return loadConfig(sources, NODE_REGION_CONFIG_FILE_OPTIONS)().catch(() => DEFAULT_REGION);
}
