/*
 * Compares and copies short runs of UTF-8, for which a call to the runtime costs more than the work. Eight bytes
 * move as one little-endian double: in valid UTF-8 they are never a NaN, nor a negative zero.
 */

export function isSameText(
  a: DataView,
  aStart: number,
  b: DataView,
  bStart: number,
  length: number,
): boolean {
  if (length < 8) {
    for (let at = 0; at < length; at++) if (a.getUint8(aStart + at) !== b.getUint8(bStart + at)) return false;
    return true;
  }
  const last = length - 8;
  for (let at = 0; at < last; at += 8)
    if (a.getFloat64(aStart + at, true) !== b.getFloat64(bStart + at, true)) return false;
  return a.getFloat64(aStart + last, true) === b.getFloat64(bStart + last, true);
}

export function copyText(from: DataView, start: number, to: DataView, place: number, length: number): void {
  if (length < 8) {
    for (let at = 0; at < length; at++) to.setUint8(place + at, from.getUint8(start + at));
    return;
  }
  const last = length - 8;
  for (let at = 0; at < last; at += 8) to.setFloat64(place + at, from.getFloat64(start + at, true), true);
  to.setFloat64(place + last, from.getFloat64(start + last, true), true);
}
