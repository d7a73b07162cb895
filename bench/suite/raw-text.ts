/* From raw text to trees: the starter on one thread and on two, against CaboCha with MeCab inside it. */
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import { countLines } from '../../src/formats/input/whole-lines.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { missingPrograms, PEERS, writePeerInput } from '../peers.js';
import { figures, kakari, measure, quickest, type Bench, type Entrant, type Table } from './bench.js';
import { NEEDS_TEXT, readText, textFolder } from './open-text.js';

/** CaboCha's chunker, a CRF, is slow to train. Fewer sentences give it fewer features, and so no slower a parse. */
const PEER_SENTENCES = 5000;

async function cabocha(bench: Bench): Promise<Entrant[]> {
  if (missingPrograms(PEERS.cabocha).length > 0) {
    note('Left out CaboCha: it is not on PATH.');
    return [];
  }
  const [lattice, chunker, links] = ['ipadic', 'chunk.model', 'dep.model'].map(
    (name) => `${bench.folder}/${name}`,
  );
  const whole = await bench.corpus(bench.small);
  const { corpus } = await retokenize({ ...whole, sentences: whole.sentences.slice(0, PEER_SENTENCES) });
  await writePeerInput(corpus.sentences, lattice);
  const tags = ['-P', 'IPA', '-t', 'UTF8'];
  await measure(['cabocha-learn', '-e', 'chunk', ...tags, '-c', '1', lattice, chunker]);
  await measure(['cabocha-learn', '-e', 'dep', ...tags, '-c', '0.0018', lattice, links]);
  const dictionary = process.env.KAKARI_BENCH_IPADIC ?? '/var/lib/mecab/dic/ipadic-utf8';
  return [['MeCab and CaboCha', ['cabocha', '-f1', ...tags, '-d', dictionary, '-M', chunker, '-m', links]]];
}

export async function rawText(bench: Bench): Promise<Table[]> {
  const folder = textFolder();
  if (!folder) {
    note(`Left out raw text: it needs ${NEEDS_TEXT}.`);
    return [];
  }
  const [input, text] = [`${bench.folder}/raw.txt`, await readText(folder)];
  await writeWhole(input, text);
  const entrants = [
    ...(await cabocha(bench)),
    ...['1', '2'].map((threads): Entrant => [
      `kakari parse --threads ${threads}`,
      kakari('parse', '--output', 'cabocha', '--threads', threads),
    ]),
  ];
  const [runs, lines] = [await quickest(bench, entrants, input), countLines(text)];
  const rows = [
    ['parser', 'lines/s', 'seconds', 'MB', "times the first's speed"],
    ...runs.map((run, at) => [entrants[at][0], Math.round(lines / run.seconds), ...figures(run, runs[0])]),
  ];
  return [{ title: `Parsing ${lines.toLocaleString('en-US')} lines of raw text`, rows }];
}
