/* For bytes that are already UTF-8 with line feeds, but come in chunks that end anywhere. */

const LF = 0x0a;
/** A reader makes a batch of each block. */
const BLOCK_BYTES = 1 << 18;

export function countLines(block: Buffer): number {
  let count = 0;
  for (let at = block.indexOf(LF); at >= 0; at = block.indexOf(LF, at + 1)) count++;
  return count;
}

/** The same bytes in blocks of a moderate size, each of which ends where a line does. */
export async function* inWholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (let end; (end = rest.indexOf(LF, BLOCK_BYTES) + 1 || rest.lastIndexOf(LF) + 1);) {
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
    }
  }
  if (rest.length > 0) yield rest;
}
