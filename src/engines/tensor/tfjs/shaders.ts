/*
 * WGSL for the fused steps; steps.ts gives the layout. A thread takes four columns at once, so with
 * byte lanes each load and addition serves 16 examples. Neighbouring threads take neighbouring
 * columns of the same rows: their loads coalesce and their branches agree.
 *
 * tfjs declares the inputs, `result` and `uniforms`, and calls `main`. It binds `uniforms` whether
 * or not a shader reads it, and one that does not fails validation.
 */

/** What the text of a shader depends on. Other sizes are uniforms, so that few shaders are compiled. */
export interface Variant {
  /** Threads in a row; the shader knows it as `QUADS`. */
  readonly quads: number;
  readonly digits: number;
  readonly bits: number;
  readonly degree: number;
}

export interface Shader {
  /** In order, with the number of components in which each is read. */
  readonly inputs: Readonly<Record<string, 1 | 4>>;
  code(variant: Variant): string;
}

/** Support vectors, or rows of scores, that one thread sums. */
export const CHUNK = 32;
const SWEEPS = 3;

const eachDigit = ({ digits }: Variant, line: (digit: number) => string): string =>
  Array.from({ length: digits }, (_, digit) => line(digit)).join('\n');

/** `uniforms.count` is the number of rows of threads. */
const PLACE = `
  let row = index / QUADS;
  let quad = index - row * QUADS;
  if (row >= uniforms.count) { return; }`;

const kernelValues = ({ bits, degree }: Variant): string => `
  fn dotProducts(example: i32, quad: i32) -> vec4<u32> {
    var sum = vec4<i32>();
    let end = starts[example + 1];
    for (var at = starts[example]; at < end; at++) {
      var row = terms[at];
      if (row >= uniforms.parts) {
        row = rowOf[row];
        if (row == 0) { continue; }
      }
      sum += table[row * QUADS + quad];
    }
    return bitcast<vec4<u32>>(sum);
  }

  fn kernelValue(dots: vec4<u32>, digit: u32) -> vec4<f32> {
    let base = vec4<f32>(vec4<i32>((dots >> vec4(digit * ${bits}u)) & vec4(${2 ** bits - 1}u))) + 1.0;
    return ${Array(degree).fill('base').join(' * ')};
  }`;

export const SHADERS = {
  KakariTable: {
    inputs: { starts: 1, features: 1, indicators: 4 },
    code: () => `
      fn main(index: i32) {
        ${PLACE}
        let parts = uniforms.parts;
        if (row >= parts) {
          result[index] = indicators[index - parts * QUADS];
          return;
        }
        var sum = vec4<i32>();
        let end = starts[row + 1];
        for (var at = starts[row]; at < end; at++) { sum += indicators[features[at] * QUADS + quad]; }
        result[index] = sum;
      }`,
  },

  /** Fetches, adds, raises and sums with no tensor in between. A row of the result is one chunk's scores. */
  KakariScore: {
    inputs: { members: 1, starts: 1, terms: 1, rowOf: 1, table: 4, coefficients: 1 },
    code: (variant) => `
      ${kernelValues(variant)}
      fn main(index: i32) {
        ${PLACE}
        ${eachDigit(variant, (digit) => `var sum${digit} = vec4<f32>();`)}
        for (var at = row * ${CHUNK}; at < (row + 1) * ${CHUNK}; at++) {
          let example = members[at];
          let coefficient = coefficients[example];
          if (coefficient == 0.0) { continue; }
          let dots = dotProducts(example, quad);
          ${eachDigit(variant, (digit) => `sum${digit} += coefficient * kernelValue(dots, ${digit}u);`)}
        }
        ${eachDigit(variant, (digit) => `result[(row * ${variant.digits} + ${digit}) * QUADS + quad] = sum${digit};`)}
      }`,
  },

  /** Adds up each chunk of rows. `tf.sum` would transpose them first, and take as long as the scoring. */
  KakariSum: {
    inputs: { rows: 4 },
    code: () => `
      fn main(index: i32) {
        ${PLACE}
        var sum = vec4<f32>();
        let end = min((row + 1) * ${CHUNK}, uniforms.rowsShape[0]);
        for (var at = row * ${CHUNK}; at < end; at++) { sum += rows[at * QUADS + quad]; }
        result[index] = sum;
      }`,
  },

  KakariGram: {
    inputs: { members: 1, starts: 1, terms: 1, rowOf: 1, table: 4 },
    code: (variant) => `
      ${kernelValues(variant)}
      fn main(index: i32) {
        ${PLACE}
        let dots = dotProducts(members[row], quad);
        ${eachDigit(variant, (digit) => `result[(row * ${variant.digits} + ${digit}) * QUADS + quad] = kernelValue(dots, ${digit}u);`)}
      }`,
  },

  /**
   * Sequential coordinate descent in one workgroup. A thread holds four lanes. In its turn it steps them
   * one after another and writes the moves to shared memory, and all apply them. Turns alternate between two slots,
   * so one barrier a turn is enough.
   */
  KakariDescend: {
    inputs: { gram: 4, scores: 4, start: 4, limits: 4 },
    code: () => `
      var<workgroup> slots: array<vec4<f32>, 2>;

      fn gramRows(owner: i32, quad: i32) -> mat4x4<f32> {
        let first = 4 * owner * QUADS + quad;
        return mat4x4(gram[first], gram[first + QUADS], gram[first + 2 * QUADS], gram[first + 3 * QUADS]);
      }

      fn main(quad: i32) {
        _ = uniforms.count;
        let lowest = limits[QUADS + quad];
        let highest = limits[2 * QUADS + quad];
        let own = gramRows(quad, quad);
        var coefficients = start[quad];
        var residuals = limits[quad] - scores[quad];
        for (var turn = 0; turn < ${SWEEPS} * QUADS; turn++) {
          let owner = turn % QUADS;
          if (owner == quad) {
            var moves = vec4<f32>();
            var left = residuals;
            for (var lane = 0; lane < 4; lane++) {
              let next = clamp(coefficients[lane] + left[lane] / own[lane][lane], lowest[lane], highest[lane]);
              moves[lane] = next - coefficients[lane];
              coefficients[lane] = next;
              left -= moves[lane] * own[lane];
            }
            slots[turn % 2] = moves;
          }
          workgroupBarrier();
          let moves = slots[turn % 2];
          if (any(moves != vec4<f32>())) { residuals -= gramRows(owner, quad) * moves; }
        }
        result[quad] = coefficients;
        result[QUADS + quad] = residuals;
      }`,
  },
} satisfies Record<string, Shader>;
