/*
 * Creating a blob once, on a server that has no conditional write. Each writer leaves a reservation
 * under `reservations/KEY/`, then lists them, and goes on only if its own is the only one. Of two
 * writers the later sees the earlier's, provided that the server lists a blob as soon as it is written.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Blobs } from './blobs.js';

/** An older reservation is a dead writer's. This is as long as three tries of a write can wait. */
const EXPIRY_MS = 120_000;
const FIRST_WAIT_MS = 50;
const LONGEST_WAIT_MS = 3000;

/** Ends once the key is taken, by these bytes or by another writer's. */
export async function createReserved(blobs: Blobs, key: string, bytes: Uint8Array): Promise<void> {
  const folder = `reservations/${key}`;
  for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
    const own = `${folder}/${randomUUID()}`;
    await blobs.put(own, Buffer.from(key));
    try {
      const alone = await isAlone(blobs, folder, own);
      if (await blobs.has(key)) return;
      if (alone) return await blobs.put(key, bytes);
    } finally {
      await blobs.remove(own);
    }
    await sleep(wait * Math.random());
  }
}

async function isAlone(blobs: Blobs, folder: string, own: string): Promise<boolean> {
  const all = await blobs.list(folder);
  // By the server's clock, since the writers' may differ.
  const now = all.find(({ key }) => key === own)?.modified ?? Date.now();
  const expired = all.filter(({ modified }) => modified < now - EXPIRY_MS);
  for (const { key } of expired) await blobs.remove(key);
  return all.every((entry) => entry.key === own || expired.includes(entry));
}
