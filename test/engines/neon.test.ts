/* The Arm addons, cross-compiled and run under qemu-user on a copy of the engine's memory. */
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { DenseEngine } from '../../src/engines/dense/engine.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { SupportTable } from '../../src/engines/simd/support-table.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { solve } from '../../src/learners/svm/solver.js';
import { toRows } from '../../src/sparse/rows.js';
import { scratchFolder } from '../support/cli.js';
import { AWKWARD_MACHINES, scoresOf } from './simd-support/machines.js';

const CC = 'aarch64-linux-gnu-gcc';
const folder = scratchFolder();
const arm = vi.hoisted(() => ({ run: undefined }));

vi.mock('../../src/engines/simd/threads.js', () => ({
  nativeAddon: () => arm.run && 'neon',
  startHelper() {},
  instantiate({ module, memory }) {
    const native = (...numbers) => arm.run(memory.buffer, numbers);
    const tile = { nativeParts: native, nativeChunk: native };
    return new WebAssembly.Instance(module, { env: { memory }, kernel: { wait: Boolean }, tile }).exports;
  },
}));

function emulate(addon, buffer, numbers) {
  const [bytes, file] = [new Uint8Array(buffer), join(folder, 'memory')];
  writeFileSync(file, bytes);
  const command = [join(folder, 'call-addon'), join(folder, `${addon}-linux-arm64-neon.node`), file];
  execFileSync('qemu-aarch64', ['-L', '/usr/aarch64-linux-gnu', ...command, ...numbers.map(String)]);
  bytes.set(readFileSync(file));
}

async function withNeon(work) {
  const run = (arm.run = vi.fn((buffer, numbers) => emulate('kernel', buffer, numbers)));
  const result = await work();
  arm.run = undefined;
  expect(run).toHaveBeenCalled();
  return result;
}

const lacking = [CC, 'qemu-aarch64'].some((program) => spawnSync(program, ['--version']).status !== 0);

describe.skipIf(lacking || process.arch !== 'x64')(`NEON, which needs ${CC} and qemu-aarch64`, () => {
  beforeAll(() => {
    execFileSync(process.execPath, ['scripts/build-kernels.js', 'arm64', folder], {
      env: { ...process.env, CC },
    });
    execFileSync(CC, [
      'test/engines/simd-support/call-addon.c',
      '-rdynamic',
      '-o',
      join(folder, 'call-addon'),
    ]);
  });

  it.each([1, 2, 3, 4])("trains to WebAssembly's bytes at degree %i", async (degree) => {
    const problem = syntheticProblem({ examples: 300, degree });
    const train = async () =>
      (await solve(problem, simdEngine(1), { tolerance: 0.1, maxEpochs: 2, seed: 1 })).alpha;
    expect(await withNeon(train)).toEqual(await train());
  });

  it('scores parts of every length exactly', async () => {
    const { machine, queries } = Object.values(AWKWARD_MACHINES)[0]();
    const scores = new Float64Array(queries.length);
    await withNeon(() => SupportTable.of(machine, 1).score(toRows(queries), scores));
    expect([...scores]).toEqual(scoresOf(machine, queries));
  });

  it("multiplies an encoder's matrices", () => {
    const engine = new DenseEngine(1);
    const [left, right, out] = [engine.matrix(7, 300), engine.matrix(61, 300), engine.matrix(7, 61)];
    for (const { values } of [left, right]) values.set(values.map((_, at) => ((at * at) % 11) - 5));
    // This leaves the product's description in the header.
    engine.multiply(left, right.T, out);
    const expected = out.values.slice();
    out.values.fill(0);
    emulate('product', out.values.buffer, [0]);
    expect(out.values).toEqual(expected);
  });
});
