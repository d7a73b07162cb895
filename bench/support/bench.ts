/* What the sections of `npm run bench` share: the corpora, a scratch folder, and the models trained so far. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { note } from '../../src/cli/output.js';
import type { BACKENDS } from '../../src/engines/choose.js';
import type { Cell } from '../../src/evaluation/table.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import type { Corpus } from '../../src/treebank/corpus.js';
import { kakari, measure, type Measured } from './measure.js';
import { missingPrograms, PEERS, writePeerInput } from './peers.js';

export interface Table {
  readonly title: string;
  /** The first row names the columns. */
  readonly rows: Cell[][];
}

export interface Trained extends Measured {
  /** A model file, or a peer's folder. */
  readonly path: string;
}

export type PeerName = keyof typeof PEERS;

/** The options that only some sections take. */
export interface SectionFlags {
  readonly against?: string;
  readonly encoder?: string;
  readonly model?: string[];
  /** A large corpus that a model has labelled. */
  readonly taught?: string;
  /** More labels, from any teacher. */
  readonly moreLabels?: string[];
  readonly size?: number;
  readonly backend?: (typeof BACKENDS)[number][];
  readonly algorithm?: string[];
  readonly tolerance?: number;
  readonly threads?: number;
  readonly folds: number;
  readonly plots: string;
}

export function leftOut(reason: string): [] {
  note(`Left out ${reason}.`);
  return [];
}

export class Bench {
  private readonly made = new Map<string, Promise<unknown>>();

  constructor(
    readonly train: readonly string[],
    readonly dev: readonly string[],
    /** The training and dev corpus of one more domain, or nothing. */
    readonly other: readonly string[],
    readonly folder: string,
    /** Short runs are repeated this often, and the quickest is taken. */
    readonly rounds: number,
  ) {}

  /** The first training corpus alone, for peers that are too slow for all of them. */
  get small(): readonly string[] {
    return this.train.slice(0, 1);
  }

  get all(): readonly string[] {
    return [...this.train, ...this.other.slice(0, 1)];
  }

  corpus(sources: readonly string[]): Promise<Corpus> {
    return this.once(`corpus ${sources}`, () => readCorpus(sources));
  }

  /** The corpus in CaboCha's format, which every side reads. */
  lattice(sources: readonly string[]): Promise<string> {
    return this.once(`lattice ${sources}`, async (path) => {
      await writePeerInput((await this.corpus(sources)).sentences, path);
      return path;
    });
  }

  model(sources: readonly string[], options: string): Promise<Trained> {
    return this.once(`model ${sources} ${options}`, async (path) => {
      // CaboCha's format cannot say that a treebank lacks its text, which the students' features ask.
      const corpus = options.includes('--labels') ? sources : [await this.lattice(sources)];
      note(`kakari train ${options}`);
      return {
        path,
        ...(await measure(kakari('train', ...corpus, '-o', path, '--engine', 'simd', ...options.split(' ')))),
      };
    });
  }

  /** Nothing if the peer is not on PATH. */
  peer(name: PeerName, sources: readonly string[]): Promise<Trained | undefined> {
    return this.once(`peer ${name} ${sources}`, async (path) => {
      const missing = missingPrograms(PEERS[name]);
      if (missing.length > 0) return void note(`Left out ${name}: ${missing[0]} is not on PATH.`);
      const corpus = await this.lattice(sources);
      note(`training ${name}`);
      mkdirSync(path);
      return { path, ...(await measure(PEERS[name].train(corpus, path))) };
    });
  }

  /** Writes a file in the scratch folder, and gives its path. */
  save(name: string, contents: string | Uint8Array): string {
    writeFileSync(join(this.folder, name), contents);
    return join(this.folder, name);
  }

  /** Makes a thing once for all sections. `path` is free for it to use. */
  once<T>(key: string, make: (path: string) => Promise<T>): Promise<T> {
    if (!this.made.has(key)) {
      const path = join(this.folder, String(this.made.size));
      this.made.set(
        key,
        Promise.resolve().then(() => make(path)),
      );
    }
    return this.made.get(key) as Promise<T>;
  }
}
