/* The solver on TensorFlow: what a block asks of the device, and whole commands against the SIMD engine's. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { note } from '../../src/cli/output.js';
import { bindingEnvironment, findBinding } from '../../src/engines/tensor/tensorflow/binding.js';
import type { Bench, Table } from '../support/bench.js';
import { measure } from '../support/measure.js';
import { writePeerInput } from '../support/peers.js';
import { LINKS_ALONE, compareCommands } from './tensor-commands.js';

const SENTENCES = 3000;

/** It runs in a process of its own, which can start with the libraries that TensorFlow needs. */
const COUNT_BLOCKS = `const load = (path) => import(new URL(path, process.argv[1]));
  const { busiestBlocks, countOperations } = await load('../support/tensor-traffic.ts');
  const { syntheticProblem } = await load('../../src/engines/synthetic.ts');
  const device = await (await load('../../src/engines/tensor/backends.ts')).openDevice('tensorflow');
  const counts = [100, 4000, 40000];
  const rows = [['degree', 'support vectors', 'examples', 'operations', 'bytes read an example', 'bytes sent an example']];
  for (const degree of [2, 3, 4]) {
    const blocks = await busiestBlocks(device, syntheticProblem({ examples: 41000, degree }), counts);
    blocks.forEach(({ examples, bytesRead, bytesSent, ...rest }, at) =>
      rows.push([degree, counts[at], examples, countOperations(rest), bytesRead / examples, Math.round(bytesSent / examples)]));
  }
  console.log(JSON.stringify(rows));`;

export async function tensorflow(bench: Bench): Promise<Table[]> {
  if (!findBinding()) {
    note('Left out tensorflow: there is no binding. "kakari build-binding" makes one.');
    return [];
  }
  const output = join(bench.folder, 'blocks.json');
  const environment = Object.entries(bindingEnvironment()).map(([name, value]) => `${name}=${value}`);
  const node = [process.execPath, '--import', 'tsx', '--input-type=module'];
  await measure(['env', ...environment, ...node, '-e', COUNT_BLOCKS, import.meta.url], devNull, output);

  const few = join(bench.folder, 'few.cabocha');
  await writePeerInput((await bench.corpus(bench.small)).sentences.slice(0, SENTENCES), few);
  const commands = {
    'tournament, whole model': [few],
    'tournament, links alone, by --size': [...bench.small, '--size', `${SENTENCES}`, ...LINKS_ALONE],
    'all-pairs, links alone': [few, '--algorithm', 'all-pairs', ...LINKS_ALONE],
  };
  return [
    { title: 'One block on TensorFlow', rows: JSON.parse(readFileSync(output, 'utf8')) },
    {
      title: `kakari train on ${SENTENCES} sentences`,
      rows: await compareCommands(bench, commands, ['tensorflow'], 1),
    },
  ];
}
