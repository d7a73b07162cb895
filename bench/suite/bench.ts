/* What the sections of `npm run bench` share: the corpora, a scratch folder, and the timing of processes. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { KakariError } from '../../src/base/errors.js';
import { packageFile } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import type { Corpus } from '../../src/treebank/corpus.js';
import { missingPrograms, PEERS, writePeerInput, type Command } from '../peers.js';

export interface Table {
  readonly title: string;
  /** The first row names the columns. */
  readonly rows: Cell[][];
}

export interface Measured {
  readonly seconds: number;
  /** Peak resident memory. Known only on Linux. */
  readonly megabytes?: number;
}

export interface Trained extends Measured {
  /** A model file, or a peer's folder. */
  readonly path: string;
}

export type PeerName = keyof typeof PEERS;

export const kakari = (...args: string[]): Command => [
  process.execPath,
  packageFile('dist/src/cli/main.js'),
  ...args,
];

export function peakMegabytes(pid?: number): number | undefined {
  try {
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
    return peak ? Math.round(Number(peak[1]) / 1024) : undefined;
  } catch {
    return undefined;
  }
}

/** Times a whole process, start-up included. */
export async function measure(
  [program, ...args]: Command,
  input = devNull,
  output = devNull,
): Promise<Measured> {
  const files = [openSync(input, 'r'), openSync(output, 'w')];
  const started = performance.now();
  const child = spawn(program, args, { stdio: [...files, 'pipe'] });
  let megabytes: number | undefined;
  let errors = '';
  child.stderr!.on('data', (text) => (errors = (errors + text).slice(-2000)));
  const watch = setInterval(() => (megabytes = peakMegabytes(child.pid) ?? megabytes), 50);
  const [status] = await once(child, 'close').finally(() => clearInterval(watch));
  const seconds = (performance.now() - started) / 1000;
  files.forEach((file) => closeSync(file));
  if (status !== 0) throw new KakariError(`${[program, ...args].join(' ')} failed:\n${errors}`);
  return { seconds, megabytes };
}

export type Entrant = readonly [name: string, command: Command];

/** Entrants take turns, so that a busy spell falls on them all. */
export async function quickest(
  { rounds }: Bench,
  entrants: readonly Entrant[],
  input: string,
): Promise<Measured[]> {
  const best: Measured[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [at, [, command]] of entrants.entries()) {
      const run = await measure(command, input);
      if (round === 0 || run.seconds < best[at].seconds) best[at] = run;
    }
  }
  return best;
}

/** Seconds, megabytes, and how many times as fast as the peer. */
export function figures({ seconds, megabytes }: Measured, peer?: Measured): Cell[] {
  return [seconds.toFixed(2), megabytes ?? '', peer ? (peer.seconds / seconds).toFixed(2) : ''];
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
      const corpus = await this.lattice(sources);
      note(`kakari train ${options}`);
      return {
        path,
        ...(await measure(kakari('train', corpus, '-o', path, '--engine', 'simd', ...options.split(' ')))),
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
