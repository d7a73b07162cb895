/* Time and memory as the corpus grows. Runs are capped at one epoch, so that their work is comparable. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Cell } from '../../src/evaluation/table.js';
import { writeWhole } from '../../src/base/files.js';
import type { ModelSummary } from '../../src/model/model.js';
import type { Sentence } from '../../src/sentence/sentence.js';
import { writerFor } from '../../src/formats/write.js';
import { kakari, measure, type Bench, type Table } from './bench.js';
import { vary } from './vary.js';

function* lattices(sentences: Iterable<Sentence>): Iterable<string> {
  const writer = writerFor('cabocha');
  let text = '';
  for (const sentence of sentences) {
    if ((text += writer.sentence(sentence)).length < 100_000) continue;
    yield text;
    text = '';
  }
  yield text;
}

export async function scale(bench: Bench): Promise<Table[]> {
  const { sentences } = await bench.corpus(bench.train);
  const [corpus, report] = [`${bench.folder}/scaled`, `${bench.folder}/report`];
  const rows: Cell[][] = [['size', 'sentences', 'examples', 'support vectors', 'seconds', 'MB']];
  for (const size of [0.1, 1, 10]) {
    const count = Math.round(size * sentences.length);
    await writeWhole(corpus, lattices(vary(sentences, count)));
    const options = '--max-epochs 1 --no-chunker --no-link-types --engine simd --threads 2 --json'.split(' ');
    const { seconds, megabytes = '' } = await measure(
      kakari('train', corpus, '-o', `${corpus}.kakari`, ...options),
      devNull,
      report,
    );
    const { links } = (JSON.parse(readFileSync(report, 'utf8')) as ModelSummary).classifiers;
    rows.push([size, count, links.examples, links.supportVectors!, seconds.toFixed(1), megabytes]);
  }
  return [{ title: 'One epoch of the default parser, on the training corpora with words varied', rows }];
}
