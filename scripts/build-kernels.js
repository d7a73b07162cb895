/* Builds the WebAssembly modules, and the optional native copies of their hottest loops. */
import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';

const MODULES = [
  {
    name: 'kernel',
    folder: 'src/engines/simd',
    entries: ['kernel'],
    threads: true,
    // A fused multiply-add would round differently from WebAssembly, and SVMs must not depend on which ran.
    addon: { name: 'kernel', source: 'tile.c', fusing: 'off' },
  },
  {
    name: 'dense',
    folder: 'src/engines/dense',
    entries: ['product', 'layers'],
    threads: true,
    addon: { name: 'product', source: 'product.c', fusing: 'fast' },
  },
  { name: 'learners', folder: 'src/learners/wasm', entries: ['expansion', 'network', 'ranker'] },
];
const ASC_FLAGS = '-O3 --shrinkLevel 0 --noAssert --runtime stub --enable simd --importMemory';
const THREAD_FLAGS = '--enable threads --sharedMemory --initialMemory 1 --maximumMemory 65536';
const C_FLAGS = '-O2 -fno-stack-protector -ffreestanding -fPIC -shared -nostdlib -s'.split(' ');
/** @type {Record<string, Record<string, number>>} A vector's bytes, by processor and instruction set. */
const VECTORS = { x64: { avx512: 64, avx2: 32 }, arm64: { neon: 16 } };

// To build only the addons, for another processor, name it and set CC.
const [other, destination = 'dist'] = process.argv.slice(2);
const processor = other ?? process.arch;

for (const { name, folder, entries, threads } of other ? [] : MODULES) {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = (threads ? `${ASC_FLAGS} ${THREAD_FLAGS}` : ASC_FLAGS).split(' ');
  const sources = entries.map((entry) => `${folder}/assembly/${entry}.ts`);
  const { error, stderr } = await asc.main([...sources, ...flags, '--outFile', `dist/${name}.wasm`]);
  if (error) throw new Error(`${name}.wasm: ${error.message}\n${stderr}`);
}

for (const { folder, addon } of MODULES) {
  if (!addon || process.platform !== 'linux') continue;
  const layout = readFileSync(`${folder}/layout.ts`, 'utf8').matchAll(/^export const (\w+) = (\d+);/gm);
  const macros = [...layout].map(([, constant, value]) => `-D${constant}=${value}`);
  for (const [instructions, bytes] of Object.entries(VECTORS[processor] ?? {})) {
    const output = `${destination}/${addon.name}-linux-${processor}-${instructions}.node`;
    const options = [...C_FLAGS, `-ffp-contract=${addon.fusing}`, ...macros, `-DVECTOR=${bytes}`];
    const args = [...options, `${folder}/native/${addon.source}`, '-lgcc', '-o', `${output}.tmp`];
    const { status, stderr, error } = spawnSync(process.env.CC ?? 'cc', args, { encoding: 'utf8' });
    const cause = error ? 'there is no C compiler' : stderr;
    if (status === 0) renameSync(`${output}.tmp`, output);
    else console.error(`Left out the optional ${instructions} ${addon.name}: ${cause}`);
  }
}
