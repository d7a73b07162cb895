import { sha256 } from './platform.js';

/** SHA-256, as it stands in records and file names. */
export function hexDigest(content: Uint8Array | string): string {
  return Buffer.from(sha256(typeof content === 'string' ? Buffer.from(content) : content)).toString('hex');
}
