/* The header of the dense engine's memory, in 32-bit words. TypeScript, AssemblyScript and C all read it. */

/** Panels of the current product that no thread has taken; -1 ends the helpers. */
export const WAITING = 0;
export const FINISHED = 1;
/** The product adds LEFT (ROWS × DEPTH) times RIGHT (DEPTH × COLUMNS) to OUT. Steps are in floats. */
export const LEFT = 2;
export const LEFT_ROW_STEP = 3;
export const LEFT_COLUMN_STEP = 4;
export const RIGHT = 5;
export const RIGHT_ROW_STEP = 6;
export const RIGHT_COLUMN_STEP = 7;
export const OUT = 8;
export const ROWS = 9;
export const DEPTH = 10;
export const COLUMNS = 11;
/** What each row of OUT starts as: a row of floats, or zeros if this is 0. */
export const BIAS = 12;
/** LEFT and RIGHT are rounded to 16 bits, and have no steps. */
export const ROUNDED = 13;
export const NATIVE = 14;
export const HEADER_WORDS = 16;

/** A thread takes this many columns at a time, and copies a slice of so many rows of them into its cache. */
export const PANEL = 64;
export const SLICE = 256;
/** So many rounded values share a scale. */
export const RUN = 128;
