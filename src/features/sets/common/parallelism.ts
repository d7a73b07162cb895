/** How far back two runs of bunsetsu are matched. */
const LONGEST_RUN = 5;

/** Conjuncts resemble each other, and so do the bunsetsu that lead up to them (Kurohashi and Nagao 1994). */
export function parallelism<T extends { readonly form: number }>(
  bunsetsu: readonly T[],
  left: number,
  right: number,
  likeness: (a: T, b: T) => number,
): number {
  let points = likeness(bunsetsu[left], bunsetsu[right]);
  for (let back = 1; back < LONGEST_RUN && back <= left && right - back > left; back++) {
    const a = bunsetsu[left - back];
    const b = bunsetsu[right - back];
    if (a.form !== b.form) break;
    points += 2 + (likeness(a, b) >> 1);
  }
  return points;
}
