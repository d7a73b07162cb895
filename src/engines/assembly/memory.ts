/* Reads the header and arrays that each module's layout.ts describes. */
export function header(word: i32): usize {
  return load<u32>(word << 2);
}

export function setHeader(word: i32, value: usize): void {
  store<u32>(word << 2, value);
}

export function word(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}
