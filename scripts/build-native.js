/* Builds the optional native loops. Without a C compiler the WebAssembly ones run. */
import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';

/** @type {Record<string, Record<string, number>>} A vector's bytes, by processor and instruction set. */
const VECTORS = { x64: { avx512: 64, avx2: 32 }, arm64: { neon: 16 } };
const ADDONS = [
  // A fused multiply-add would round differently from WebAssembly, and SVMs must not depend on which ran.
  { name: 'kernel', folder: 'src/engines/simd', source: 'tile.c', fusing: 'off' },
  { name: 'product', folder: 'src/engines/dense', source: 'product.c', fusing: 'fast' },
];
const FLAGS = '-O2 -fno-stack-protector -ffreestanding -fPIC -shared -nostdlib -s'.split(' ');

// To build for another processor, name it and set CC.
const [processor = process.arch, destination = 'dist'] = process.argv.slice(2);

for (const { name, folder, source, fusing } of process.platform === 'linux' ? ADDONS : []) {
  const layout = readFileSync(`${folder}/layout.ts`, 'utf8').matchAll(/^export const (\w+) = (\d+);/gm);
  const macros = [...layout].map(([, constant, value]) => `-D${constant}=${value}`);
  for (const [instructions, bytes] of Object.entries(VECTORS[processor] ?? {})) {
    const output = `${destination}/${name}-linux-${processor}-${instructions}.node`;
    const options = [...FLAGS, `-ffp-contract=${fusing}`, ...macros, `-DVECTOR=${bytes}`];
    const args = [...options, `${folder}/native/${source}`, '-lgcc', '-o', `${output}.tmp`];
    const { status, stderr, error } = spawnSync(process.env.CC ?? 'cc', args, { encoding: 'utf8' });
    if (status === 0) renameSync(`${output}.tmp`, output);
    else
      console.error(
        `Left out the optional ${instructions} ${name}: ${error ? 'there is no C compiler' : stderr}`,
      );
  }
}
