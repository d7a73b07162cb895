/* What a pretrained encoder gains, and what it costs. */
import { note } from '../../src/cli/output.js';
import type { VectorsByText } from '../../src/encoder/records.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { compareModels } from '../../src/evaluation/compare.js';
import { formatP } from '../../src/evaluation/mcnemar.js';
import type { Cell } from '../../src/evaluation/table.js';
import { loadModel } from '../../src/model/model.js';
import { loadVectors, type Corpora } from '../../src/training/vectors.js';
import { writePeerInput } from '../support/peers.js';
import { leftOut, type Bench, type SectionFlags, type Table } from '../support/bench.js';
import { figures, kakari, measure } from '../support/measure.js';
import { BEST, LINKS } from './training.js';

const PARSED = 500;

/** They stay in the user's cache, so the trainings after this do not pay for them. */
export async function vectorsOf(encoder: string, corpora: Corpora): Promise<VectorsByText> {
  note(`the vectors of ${encoder}`);
  return (await loadVectors(encoder, corpora, await chooseEngine({ engine: 'simd' }))).vectors;
}

export async function encoder(bench: Bench, { encoder: name }: SectionFlags): Promise<Table[]> {
  if (!name) return leftOut('the encoder: give --encoder');
  const dev = await bench.corpus(bench.dev);
  await vectorsOf(name, [await bench.corpus(bench.train)]);
  const vectors = await vectorsOf(name, [dev]);
  const input = `${bench.folder}/sample`;
  await writePeerInput(dev.sentences.slice(0, PARSED), input);

  const rows: Cell[][] = [['options', 'seconds', 'MB', 'dev accuracy', 'p', 'sentences/s', 'parsing MB']];
  const first = { name: BEST, model: await loadModel((await bench.model(bench.train, BEST)).path) };
  for (const options of [BEST, `--encoder ${name} ${LINKS}`, `--encoder ${name} ${BEST}`]) {
    const trained = await bench.model(bench.train, options);
    const own = { name: options, model: await loadModel(trained.path) };
    const { models, tests } = await compareModels([first, own], dev, { vectors });
    const parsing = await measure(kakari('parse', '-m', trained.path, '--output', 'cabocha'), input);
    rows.push([
      options,
      ...figures(trained).slice(0, 2),
      models[1].scores.dependency.accuracy.toFixed(2),
      formatP(tests[0].p),
      Math.round(PARSED / parsing.seconds),
      parsing.megabytes ?? '',
    ]);
  }
  return [{ title: "With an encoder whose vectors are stored; McNemar's p is against the first row", rows }];
}
