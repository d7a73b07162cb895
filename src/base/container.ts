/*
 * The file format of models and checkpoints; docs/model-format.md describes it. Little-endian:
 *
 *   16 bytes  signature      4 bytes  format version     4 bytes  length of the JSON
 *    8 bytes  length of the file
 *   the JSON, in which {"$array": type, "stored": type, "offset", "length"} stands for a typed array
 *   the arrays, each at a multiple of 8 bytes
 *   32 bytes  SHA-256 of all the above
 */
import { KakariError } from './errors.js';
import { sha256 } from './platform.js';

export interface ContainerKind {
  /** `model`, for one. */
  readonly name: string;
  readonly version: number;
  /** What to do about a damaged one. */
  readonly remedy: string;
}

const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int16Array, Int32Array, Float32Array, Float64Array };
type ArrayName = keyof typeof ARRAYS;
type NumberArray = InstanceType<(typeof ARRAYS)[ArrayName]>;

interface ArrayReference {
  readonly $array: ArrayName;
  readonly stored: ArrayName;
  readonly offset: number;
  readonly length: number;
}

const PREAMBLE = 32;
const DIGEST = 32;
/** Narrowed arrays this long are widened only when they are first read. */
const LONG_ARRAY = 1 << 18;

const padded = (length: number): number => Math.ceil(length / 8) * 8;
const signature = ({ name }: ContainerKind): string => `KAKARI ${name.toUpperCase()}`.padEnd(16).slice(0, 16);

/** Writes JSON data that may hold typed arrays. */
export function pack(kind: ContainerKind, value: unknown): Uint8Array {
  const arrays: [offset: number, array: NumberArray][] = [];
  let arraysLength = 0;
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    // A Buffer's toJSON has run by now, so look at the holder.
    if (!ArrayBuffer.isView(this[key])) return item;
    const array = this[key] as NumberArray;
    const stored = narrowed(array);
    const offset = arraysLength;
    arrays.push([offset, stored]);
    arraysLength += padded(stored.byteLength);
    return {
      $array: array[Symbol.toStringTag],
      stored: stored[Symbol.toStringTag],
      offset,
      length: array.length,
    };
  });
  const jsonLength = Buffer.byteLength(json);
  const arraysStart = padded(PREAMBLE + jsonLength);
  const bytes = Buffer.alloc(arraysStart + arraysLength + DIGEST);
  bytes.write(signature(kind), 0, 'latin1');
  bytes.writeUInt32LE(kind.version, 16);
  bytes.writeUInt32LE(jsonLength, 20);
  bytes.writeBigUInt64LE(BigInt(bytes.length), 24);
  bytes.write(json, PREAMBLE);
  for (const [offset, { buffer, byteOffset, byteLength }] of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), arraysStart + offset);
  }
  bytes.set(sha256(bytes.subarray(0, -DIGEST)), bytes.length - DIGEST);
  return bytes;
}

/** Checks and reads what `pack` wrote. The arrays may share memory with `source`. */
export function unpack(kind: ContainerKind, source: Uint8Array, file?: string): unknown {
  const aligned = source.byteOffset % 8 === 0 ? source : new Uint8Array(source);
  const bytes = Buffer.from(aligned.buffer, aligned.byteOffset, aligned.length);
  verify(kind, bytes, file);
  const jsonEnd = PREAMBLE + bytes.readUInt32LE(20);
  const arraysStart = bytes.byteOffset + padded(jsonEnd);

  const view = ({ stored, offset, length }: ArrayReference): NumberArray =>
    new ARRAYS[stored](bytes.buffer as ArrayBuffer, arraysStart + offset, length);

  // A reviver would be called for each of a dictionary's strings.
  const revive = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item;
    if (isReference(item))
      return item.stored === item.$array ? view(item) : new ARRAYS[item.$array](view(item));
    if (Array.isArray(item)) return item.every((each) => typeof each !== 'object') ? item : item.map(revive);
    const isPutOff = (value: unknown): value is ArrayReference =>
      isReference(value) && value.stored !== value.$array && value.length >= LONG_ARRAY;
    const entries = Object.entries(item);
    const holder = Object.fromEntries(
      entries.map(([key, value]) => [key, isPutOff(value) ? null : revive(value)]),
    );
    for (const [key, value] of entries) if (isPutOff(value)) widenLater(holder, key, view(value));
    return holder;
  };
  return revive(JSON.parse(bytes.toString('utf8', PREAMBLE, jsonEnd)));
}

const isReference = (item: unknown): item is ArrayReference =>
  typeof item === 'object' && item !== null && '$array' in item;

/** By their getters, the arrays that nothing has asked to have widened. */
const unwidened = new WeakMap<object, NumberArray>();

function widenLater(holder: object, key: string, stored: NumberArray): void {
  let wide: Int32Array | undefined;
  const get = (): Int32Array => (wide ??= (unwidened.delete(get), new Int32Array(stored)));
  unwidened.set(get, stored);
  Object.defineProperty(holder, key, { get });
}

/** The numbers of `holder[key]`. A long array that was unpacked is read where it lies, without widening it. */
export function asStored<Key extends string>(holder: Record<Key, Int32Array>, key: Key): ArrayLike<number> {
  const getter = Object.getOwnPropertyDescriptor(holder, key)?.get;
  return (getter && unwidened.get(getter)) ?? holder[key];
}

function verify(kind: ContainerKind, bytes: Buffer, file?: string): void {
  const fail = (cause: string, remedy = kind.remedy): never => {
    throw new KakariError(cause, remedy, { file });
  };
  if (bytes.length === 0) fail(`the ${kind.name} file is empty`);
  if (!signature(kind).startsWith(bytes.toString('latin1', 0, 16))) {
    fail(`not a Kakari ${kind.name}`, `Name a ${kind.name} that "kakari train" wrote`);
  }
  if (bytes.length < PREAMBLE + DIGEST) fail(`the ${kind.name} is truncated (${bytes.length} bytes)`);
  const version = bytes.readUInt32LE(16);
  if (version > kind.version) {
    fail(
      `the ${kind.name} is in a newer format (${version}) than this Kakari reads (${kind.version})`,
      'Upgrade Kakari',
    );
  }
  const length = bytes.readBigUInt64LE(24);
  if (bytes.length < length) fail(`the ${kind.name} is truncated (${bytes.length} of ${length} bytes)`);
  if (!Buffer.from(sha256(bytes.subarray(0, -DIGEST))).equals(bytes.subarray(-DIGEST))) {
    fail(`the ${kind.name} has been altered or damaged: its checksum does not match`);
  }
}

/** Most ids are small, and are stored in one or two bytes. */
function narrowed(array: NumberArray): NumberArray {
  if (!(array instanceof Int32Array)) return array;
  let bits = 0;
  for (let at = 0; at < array.length; at++) bits |= array[at];
  if (bits >>> 8 === 0) return new Uint8Array(array);
  return bits >>> 16 === 0 ? new Uint16Array(array) : array;
}
