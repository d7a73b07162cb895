/** Whether a promise is still unsettled after this many milliseconds. */
export async function isSilent(next: Promise<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, milliseconds, true)));
  const settled = (): boolean => false;
  return Promise.race([next.then(settled, settled), silence]).finally(() => clearTimeout(timer));
}

/** A pipe that is silent for this long is waiting for its answer. */
export const PATIENCE_MS = 20;

/** Joins batches until they hold `size` items, or until their source pauses: a typed line is answered at once. */
export async function* gather<T>(batches: AsyncIterable<T[]>, size: number): AsyncGenerator<T[]> {
  const source = batches[Symbol.asyncIterator]();
  let held: T[] = [];
  try {
    for (;;) {
      const next = source.next();
      if (held.length > 0 && (await isSilent(next, PATIENCE_MS))) yield held.splice(0);
      const { done, value } = await next;
      if (done) break;
      held = held.concat(value);
      if (held.length >= size) yield held.splice(0);
    }
  } finally {
    // Also when the source fails: what came before the fault is good.
    if (held.length > 0) yield held;
  }
}
