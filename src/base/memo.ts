/** Remembers what `derive` makes of each object, for as long as the object lives. */
export function weakMemo<Key extends object, T>(derive: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => known.get(key) ?? known.set(key, derive(key)).get(key)!;
}
