/* From raw text to trees: the starter on one thread and on two, against CaboCha with MeCab inside it. */
import { countLines } from '../../src/formats/io/input/whole-lines.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { missingPrograms, PEERS, writePeerInput, type Command } from '../support/peers.js';
import { leftOut, type Bench, type Table } from '../support/bench.js';
import { figures, kakari, measure, quickest, type Entrant } from '../support/measure.js';
import { NEEDS_TEXT, readText, textFolder } from '../support/open-text.js';

/** CaboCha's chunker, a CRF, is slow to train. Fewer sentences give it fewer features, and so no slower a parse. */
const PEER_SENTENCES = 5000;
const BOTH_HALVES = '"$@" < "$0.0" & first=$!; "$@" < "$0.1" && wait $first';

async function cabocha(bench: Bench): Promise<Entrant[]> {
  if (missingPrograms(PEERS.cabocha).length > 0) return leftOut('CaboCha: it is not on PATH');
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
  if (!folder) return leftOut(`raw text: it needs ${NEEDS_TEXT}`);
  const text = await readText(folder);
  const input = bench.save('raw.txt', text);
  const middle = text.indexOf('\n', text.length >> 1) + 1;
  [text.subarray(0, middle), text.subarray(middle)].forEach((half, at) => bench.save(`raw.txt.${at}`, half));
  const parse = (threads: string): Command => kakari('parse', '--output', 'cabocha', '--threads', threads);
  const entrants = [
    ...(await cabocha(bench)),
    ...['1', '2'].map((threads): Entrant => [`kakari parse --threads ${threads}`, parse(threads)]),
    ['the same on a pipe', ['sh', '-c', 'cat | "$@"', 'sh', ...parse('2')]] satisfies Entrant,
    ['two processes, with half each', ['sh', '-c', BOTH_HALVES, input, ...parse('1')]] satisfies Entrant,
  ];
  const [runs, lines] = [
    await quickest(bench.rounds, entrants, ([, command]) => measure(command, input)),
    countLines(text),
  ];
  const rows = [
    ['parser', 'lines/s', 'seconds', 'MB', "times the first's speed"],
    ...runs.map((run, at) => [entrants[at][0], Math.round(lines / run.seconds), ...figures(run, runs[0])]),
  ];
  return [{ title: `Parsing ${lines.toLocaleString('en-US')} lines of raw text`, rows }];
}
