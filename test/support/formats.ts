import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readBlocks } from '../../src/formats/io/input/lines.js';
import { findParts } from '../../src/formats/io/reading/cuts.js';
import { detectFormat } from '../../src/formats/io/reading/detect.js';
import { readInput, readSentences } from '../../src/formats/io/reading/read-sentences.js';
import { textOf } from '../../src/sentence/sentence.js';
import { writerFor } from '../../src/formats/io/writing/output-formats.js';
import { scratchFolder } from './cli.js';

/** A function that saves a file in a scratch folder and gives its path. Call it at the top level. */
export function fileSaver() {
  const folder = scratchFolder();
  let count = 0;
  return (content, name = `input-${++count}`) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
}

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function readAll(source, options = {}) {
  const sentences = [];
  for await (const batch of readSentences(source, options)) sentences.push(...batch);
  return sentences;
}

/** Reads a file in the smallest parts that it can be cut into, as the queue and the threads do. */
export async function readInParts(path) {
  const bytes = Buffer.concat(await collect(readBlocks(path)));
  const parts = await findParts([bytes], path, 1, {});
  const sentences = [];
  for (const [at, { start, format, line }] of parts.entries()) {
    const part = [bytes.subarray(start, parts[at + 1]?.start)].values();
    sentences.push(...(await collect(readInput(part, { format }, { path }, line - 1))).flat());
  }
  return { parts: parts.length, sentences };
}

export function written(format, sentences, options = {}) {
  const writer = writerFor(format, options);
  return writer.open + Buffer.from(writer.batch(sentences)).toString() + writer.close;
}

export const withoutPlace = (sentences) => sentences.map(({ file, line, ...rest }) => rest);
export const surfacesOf = (sentence) => sentence.morphemes.map(({ surface }) => surface);

/** Each bunsetsu's text and link, as in `犬が2D`. */
export const linksOf = (sentence) =>
  sentence.bunsetsu.map(({ start, end, head, type }) => `${textOf(sentence, start, end)}${head}${type}`);

export const DOG = '犬 いぬ 犬 名詞 6 普通名詞 1 * 0 * 0 NIL';

/** A KNP sentence with one word in each bunsetsu. */
export const knpWithHeads = (...heads) => `${heads.map((head) => `* ${head}D\n${DOG}\n`).join('')}EOS\n`;

export const formatOf = (text) => detectFormat([Buffer.from(text)]).format;
