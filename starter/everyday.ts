/* Reads the everyday treebank. everyday/README.md describes its notation. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { KakariError, type Place } from '../src/base/errors.js';
import { packageFile, readWhole } from '../src/base/files.js';
import { parseCorpus, scoreAttempts } from '../src/evaluation/evaluate.js';
import type { Model } from '../src/model/model.js';
import { NO_HEAD, type LinkType, type Sentence } from '../src/sentence/sentence.js';
import { morphemeOfFields } from '../src/sentence/tag-sets.js';
import { hasCrossingLinks } from '../src/sentence/trees.js';

const FOLDER = packageFile('starter/everyday');
const HELD_OUT = ['check', 'score'];
const TYPES: Record<string, LinkType> = { '>': 'D', '&': 'P', '=': 'A' };

/** Each bunsetsu is one untagged morpheme, so that the tree owes nothing to the tokenizer. */
export function parseLine(line: string, place: Place = {}): Sentence {
  const items = line.trim().split(/ +/);
  const last = items.length - 1;
  const parts = items.map((item, at) => {
    const [, text, mark, distance] = /^(.+?)(?:([>&=])(\d*))?$/.exec(item)!;
    const head = distance ? at + Number(distance) : mark === '>' ? last : at + 1;
    if (mark && (head <= at || head > last)) {
      throw new KakariError(`the head of ${text} is not a later bunsetsu`, 'Mend its mark', place);
    }
    return { text, start: at, end: at + 1, head: at < last ? head : NO_HEAD, type: TYPES[mark] ?? 'D' };
  });
  const sentence: Sentence = {
    ...place,
    tagSet: 'ipadic',
    morphemes: parts.map(({ text }) => morphemeOfFields(text, [], 'ipadic')),
    bunsetsu: parts.map(({ text, ...bunsetsu }) => bunsetsu),
  };
  if (hasCrossingLinks(sentence)) throw new KakariError('two links cross', 'Mend their marks', place);
  return sentence;
}

export async function readPart(name: string): Promise<Sentence[]> {
  const file = join(FOLDER, `${name}.txt`);
  const lines = (await readWhole(file)).toString().split('\n');
  return lines.flatMap((line, at) => (/^\s*(#|$)/.test(line) ? [] : parseLine(line, { file, line: at + 1 })));
}

async function readParts(names: readonly string[]): Promise<Sentence[]> {
  return (await Promise.all(names.map(readPart))).flat();
}

export function readHeldOut(): Promise<Sentence[]> {
  return readParts(HELD_OUT);
}

export async function readTrainingParts(): Promise<Sentence[]> {
  const names = (await readdir(FOLDER))
    .filter((file) => file.endsWith('.txt'))
    .map((file) => file.slice(0, -4));
  return readParts(names.filter((name) => !HELD_OUT.includes(name)).sort());
}

export interface PartScore {
  readonly sentences: number;
  /** Those in which every bunsetsu is right. */
  readonly cutRight: number;
  readonly linkF1: number;
}

/** From raw text. */
export async function scorePart(model: Model, name: string): Promise<PartScore> {
  const sentences = await readPart(name);
  const corpus = { sentences, tagSet: model.tagSet, skipped: [], sources: [] };
  const attempts = await parseCorpus(model, corpus, { from: 'text', threads: 1 });
  return {
    sentences: sentences.length,
    cutRight: attempts.filter((attempt) => scoreAttempts([attempt]).bunsetsu.f1 === 100).length,
    linkF1: scoreAttempts(attempts).links.f1,
  };
}
