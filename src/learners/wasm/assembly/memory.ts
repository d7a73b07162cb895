/* Reads the header and arrays that ../layout.ts describes. */
export function header(word: i32): usize {
  return load<u32>(word << 2);
}

export function word(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}
