/* How to train and run the parsers that Kakari is measured against, each with its recommended settings. */
import { accessSync, constants } from 'node:fs';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { writeWhole } from '../../src/base/files.js';
import type { Sentence } from '../../src/sentence/sentence.js';
import { writerFor } from '../../src/formats/io/writing/output-formats.js';

export type Command = readonly [program: string, ...args: string[]];

export interface Peer {
  readonly programs: readonly string[];
  /** Trains on a file from `writePeerInput`, into a folder that exists and is empty. */
  train(corpus: string, folder: string): Command;
  /** Run these after `train`, in order, with empty input. They build what `parse` would otherwise build first. */
  compile(corpus: string, folder: string): Command[];
  /** Reads a file from `writePeerInput` on stdin, and writes what `peerHeads` reads to stdout. */
  parse(folder: string): Command;
}

/** Where a program is on PATH. */
export function findProgram(program: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** The programs of a peer that are not on PATH. */
export function missingPrograms({ programs }: Peer): string[] {
  return programs.filter((program) => findProgram(program) === undefined);
}

/** Both peers read CaboCha's lattice, to train and to parse. It must have no comments, or CaboCha drops sentences. */
export async function writePeerInput(sentences: readonly Sentence[], path: string): Promise<void> {
  const writer = writerFor('cabocha');
  await writeWhole(path, sentences.map((sentence) => writer.sentence(sentence)).join(''));
}

/** The heads of each sentence in either peer's output. J.DepP may print the input's head before its own. */
export function peerHeads(output: string): number[][] {
  return output
    .split(/^EOS\n/m)
    .slice(0, -1)
    .map((sentence) =>
      Array.from(sentence.matchAll(/^\* \d+ (?:-?\d+[A-Z] (?=-?\d+D))?(-?\d+)[A-Z]/gm), ([, head]) =>
        Number(head),
      ),
    );
}

const words = (text: string): string[] => text.split(' ');

const cabocha: Peer = {
  programs: ['cabocha', 'cabocha-learn'],
  train: (corpus, folder) => [
    'cabocha-learn',
    ...words('-e dep -P JUMAN -t UTF8 -c 0.0018'),
    corpus,
    join(folder, 'dep.model'),
  ],
  compile: () => [],
  parse: (folder) => ['cabocha', ...words('-I2 -f1 -P JUMAN -t UTF8 -m'), join(folder, 'dep.model')],
};

/** `-t` is 0 to learn, 1 to parse and 3 to record events. Groups of options follow: learner, chunker, parser. */
function jdeppCommand(main: string, folder: string, corpus: string, groups: string): Command {
  return ['jdepp', ...words(`${main} -I 2`), '-m', folder, '-c', corpus, ...words(groups)];
}

const jdeppShiftReduce: Peer = {
  programs: ['jdepp'],
  train: (corpus, folder) => jdeppCommand('-t 0 -p 0', folder, corpus, '-- -t 1 -d 2 -c 0.00005 -i 40 -p'),
  // The first step expands the kernel and records events; the first parse builds its cache from them.
  compile: (corpus, folder) => [
    jdeppCommand('-t 3 -p 0', folder, corpus, '-- -- -- -t 1'),
    jdeppShiftReduce.parse(folder),
  ],
  parse: (folder) => jdeppCommand('-t 1 -p 0 -v -1', folder, devNull, '-- -- -- -t 2'),
};

/** Exact: every decision sums over the support vectors. */
const jdeppTournament: Peer = {
  programs: ['jdepp'],
  train: (corpus, folder) => jdeppCommand('-t 0 -p 3', folder, corpus, '-- -t 1 -d 3 -c 0.000002 -i 40 -kp'),
  compile: (_, folder) => [jdeppTournament.parse(folder)],
  parse: (folder) => jdeppCommand('-t 1 -p 3 -v -1', folder, devNull, '-- -- -- -t 0'),
};

export const PEERS = {
  cabocha,
  'jdepp-shift-reduce': jdeppShiftReduce,
  'jdepp-tournament': jdeppTournament,
} satisfies Record<string, Peer>;
