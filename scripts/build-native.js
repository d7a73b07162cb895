/* Builds the optional native loops. Without a C compiler the WebAssembly ones run. */
import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';

const ADDONS = [
  // A fused multiply-add would round differently from WebAssembly, and SVMs must not depend on which ran.
  { name: 'kernel', folder: 'src/engines/simd', source: 'tile.c', fusing: 'off' },
  { name: 'product', folder: 'src/engines/dense', source: 'product.c', fusing: 'fast' },
];
const FLAGS = '-O2 -fno-stack-protector -ffreestanding -fPIC -shared -nostdlib -s'.split(' ');

if (process.platform === 'linux' && process.arch === 'x64') {
  for (const { name, folder, source, fusing } of ADDONS) {
    const layout = readFileSync(`${folder}/layout.ts`, 'utf8').matchAll(/^export const (\w+) = (\d+);/gm);
    const macros = [...layout].map(([, constant, value]) => `-D${constant}=${value}`);
    for (const [instructions, bytes] of Object.entries({ avx512: 64, avx2: 32 })) {
      const output = `dist/${name}-linux-x64-${instructions}.node`;
      const options = [...FLAGS, `-ffp-contract=${fusing}`, ...macros, `-DVECTOR=${bytes}`];
      const args = [...options, `${folder}/native/${source}`, '-lgcc', '-o', `${output}.tmp`];
      const { status, stderr, error } = spawnSync(process.env.CC ?? 'cc', args, { encoding: 'utf8' });
      if (status === 0) renameSync(`${output}.tmp`, output);
      else console.error(`Left out the optional ${instructions} ${name}: ${error ? 'there is no C compiler' : stderr}`);
    }
  }
}
