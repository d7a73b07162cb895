import { unattached } from './trees.js';

/**
 * The heads of the projective tree whose links' scores have the largest sum (Eisner 1996). With every
 * head on the right only one kind of span is left: bunsetsu `first` to `head`, all under `head`.
 */
export function bestProjectiveTree(
  length: number,
  score: (dependent: number, head: number) => number,
): number[] {
  const best = new Float64Array(length * length);
  const leftmostChild = new Int32Array(length * length);
  // For the current head: the score of a child's link, and of the span that follows the child.
  const rest = new Float64Array(length);
  for (let head = 1; head < length; head++) {
    for (let first = head - 1; first >= 0; first--) {
      const row = first * length;
      rest[first] = score(first, head) + best[row + length + head];
      let chosen = first;
      let most = rest[first];
      for (let child = first + 1; child < head; child++) {
        const sum = best[row + child] + rest[child];
        if (sum > most) {
          most = sum;
          chosen = child;
        }
      }
      best[row + head] = most;
      leftmostChild[row + head] = chosen;
    }
  }

  const heads = unattached(length);
  const spans = [[0, length - 1]];
  for (const [first, head] of spans) {
    if (first >= head) continue;
    const child = leftmostChild[first * length + head];
    heads[child] = head;
    spans.push([first, child], [child + 1, head]);
  }
  return heads;
}
