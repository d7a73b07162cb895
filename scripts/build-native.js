/* Builds the optional native loops. Without a C compiler the WebAssembly ones run, with the same results. */
import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';

const FOLDER = 'src/engines/simd';

if (process.platform === 'linux' && process.arch === 'x64') {
  const layout = readFileSync(`${FOLDER}/layout.ts`, 'utf8').matchAll(/^export const (\w+) = (\d+);/gm);
  const macros = [...layout].map(([, name, value]) => `-D${name}=${value}`);
  // A fused multiply-add would round differently from WebAssembly.
  const flags = '-O2 -ffp-contract=off -fno-stack-protector -ffreestanding -fPIC -shared -nostdlib -s'.split(
    ' ',
  );
  for (const [name, bytes] of Object.entries({ avx512: 64, avx2: 32 })) {
    const output = `dist/kernel-linux-x64-${name}.node`;
    const args = [
      ...flags,
      ...macros,
      `-DVECTOR=${bytes}`,
      `${FOLDER}/native/tile.c`,
      '-lgcc',
      '-o',
      `${output}.tmp`,
    ];
    const { status, stderr, error } = spawnSync(process.env.CC ?? 'cc', args, { encoding: 'utf8' });
    if (status === 0) renameSync(`${output}.tmp`, output);
    else console.error(`Left out the optional ${name} kernel: ${error ? 'there is no C compiler' : stderr}`);
  }
}
