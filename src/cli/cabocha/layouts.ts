/* CaboCha 0.69's output to the byte. Kakari's own writers add link types and confidences, and choose other key words. */
import { joinCsv, splitCsv } from '../../base/csv.js';
import { normaliseSurface } from '../../features/sets/cabocha/words.js';
import { cabochaXmlWriter } from '../../formats/cabocha-xml/writer.js';
import { escapeControls } from '../../formats/io/writing/base-writer.js';
import { textOf, type Morpheme, type Sentence, type TagSet } from '../../sentence/sentence.js';
import { selectFeatures, selectKeyWords } from './selector.js';

export type Layout = (sentence: Sentence) => string;

/** The numbers of `-I` and `-O`. */
export const LAYER = { text: 0, morphemes: 1, bunsetsu: 2, features: 3, links: 4 };

function bunsetsuLine(sentence: Sentence, index: number, layer: number): string {
  const { start, head, confidence = 0 } = sentence.bunsetsu[index];
  const link = `* ${index} ${head}D `;
  if (layer === LAYER.bunsetsu) return `${link}\n`;
  const keys = selectKeyWords(sentence, index);
  const features = layer === LAYER.features ? ` ${joinCsv(selectFeatures(sentence, index))}` : '';
  return `${link}${keys.head - start}/${keys.func - start} ${confidence.toFixed(6)}${features}\n`;
}

function lattice(sentence: Sentence, layer = LAYER.links): string {
  let lines = '';
  let next = 0;
  sentence.morphemes.forEach(({ surface, feature }, at) => {
    if (layer > LAYER.morphemes && sentence.bunsetsu[next]?.start === at)
      lines += bunsetsuLine(sentence, next++, layer);
    lines += `${escapeControls(surface)}\t${escapeControls(feature)}\n`;
  });
  return `${lines}EOS\n`;
}

/** CaboCha takes every character beyond ASCII to be wide. */
const columnsOf = (text: string): number => text.replace(/\P{ASCII}/gu, '..').length;

function tree(sentence: Sentence): string {
  const { bunsetsu } = sentence;
  const texts = bunsetsu.map(({ start, end }) => textOf(sentence, start, end));
  const widest = Math.max(...texts.map(columnsOf));
  const reached = new Set<number>();
  const lines = bunsetsu.map(({ head }, index) => {
    let line = ' '.repeat(widest - columnsOf(texts[index]) + 2 * index) + texts[index];
    for (let column = index + 1; column < bunsetsu.length; column++) {
      line += column === head ? '-D' : reached.has(column) ? ' |' : column < head ? '--' : '  ';
    }
    reached.add(head);
    return `${line}\n`;
  });
  return `${lines.join('')}EOS\n`;
}

/** FORM to the start of FEATS. */
function conllColumns({ surface, feature }: Morpheme, tagSet: TagSet): string {
  const fields = splitCsv(feature);
  const depth = tagSet === 'juman' ? 2 : 4;
  const lemma = fields.length > depth + 3 ? fields[depth + 2] : normaliseSurface(surface);
  const levels = [...fields.slice(0, depth), '*'];
  const pos = levels.slice(0, levels.indexOf('*')).join('-');
  return [surface, lemma, fields[0], pos, `feature=${feature}`].map(escapeControls).join('\t');
}

/** Each word points to the next, but the last of a bunsetsu to the head word of its head. */
function conll(sentence: Sentence): string {
  const { morphemes, bunsetsu, tagSet } = sentence;
  const keys = bunsetsu.map((_, index) => selectKeyWords(sentence, index));
  let lines = '';
  bunsetsu.forEach(({ start, end, head }, index) => {
    for (let at = start; at < end; at++) {
      const places = { begin_chunk: start, ...keys[index] };
      const marks = Object.entries(places).map(([name, place]) => (place === at ? `|${name}=1` : ''));
      const link = at < end - 1 ? `${at + 2}\t_` : head < 0 ? '0\t_' : `${keys[head].head + 1}\tD`;
      lines += `${at + 1}\t${conllColumns(morphemes[at], tagSet)}${marks.join('')}\t${link}\t_\t_\n`;
    }
  });
  return `${lines}\n`;
}

/** By the number of `-f`. */
const FORMATS: (() => Layout)[] = [
  () => tree,
  () => (sentence) => lattice(sentence),
  () => (sentence) => tree(sentence) + lattice(sentence),
  () => cabochaXmlWriter({}, selectKeyWords).sentence,
  () => conll,
];

/** Short of the last layer, CaboCha prints a lattice whatever the format. */
export function layoutOf(format: number, layer: number): Layout {
  return layer < LAYER.links ? (sentence) => lattice(sentence, layer) : FORMATS[format]();
}
