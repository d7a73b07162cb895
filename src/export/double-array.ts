/*
 * A double-array trie in the layout of the cedar library's reduced trie, which J.DepP reads.
 * Node n is two integers: [2n] is a key's value (0 or more) or ~base, and [2n + 1] is its parent
 * (-1 if unused). The child for byte b is node base ^ b. A key that a longer key passes through
 * keeps its value in the child for byte 0.
 */
import { IntList } from '../base/int-list.js';

const BLOCK = 256;
/** Only the newest blocks are searched for room, which keeps the build linear. */
const OPEN_BLOCKS = 2;

/** The trie that maps each key to its index. Keys are distinct, not empty and hold no NUL. */
export function doubleArray(keys: readonly string[]): Int32Array {
  const entries = keys
    .map((key, value) => ({ bytes: Buffer.from(key), value }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes));
  const nodes = new IntList();
  let firstFree = 1;

  const isFree = (node: number): boolean => node !== 0 && nodes.items[2 * node + 1] < 0;

  function findBase(edges: readonly number[]): number {
    firstFree = Math.max(firstFree, nodes.length / 2 - OPEN_BLOCKS * BLOCK);
    for (let node = firstFree; ; node++) {
      if (2 * node >= nodes.length) for (let at = 0; at < 2 * BLOCK; at++) nodes.push(-1);
      if (!isFree(node)) firstFree += Number(node === firstFree);
      else if (edges.every((edge) => isFree(node ^ edges[0] ^ edge))) return node ^ edges[0];
    }
  }

  // Each node stands for the entries from `start` up to `end`, which share `depth` bytes.
  const pending = [{ node: 0, start: 0, end: entries.length, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, start, end, depth } = next;
    if (end - start === 1 && depth >= entries[start].bytes.length) {
      nodes.items[2 * node] = entries[start].value;
      continue;
    }
    const edges: number[] = [];
    const starts: number[] = [];
    for (let at = start; at < end; at++) {
      const edge = entries[at].bytes[depth] ?? 0;
      if (edge === edges.at(-1)) continue;
      edges.push(edge);
      starts.push(at);
    }
    const base = findBase(edges);
    nodes.items[2 * node] = ~base;
    edges.forEach((edge, at) => {
      nodes.items[2 * (base ^ edge) + 1] = node;
      pending.push({ node: base ^ edge, start: starts[at], end: starts[at + 1] ?? end, depth: depth + 1 });
    });
  }
  return nodes.view();
}
