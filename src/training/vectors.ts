/* A run's way to its encoder's vectors. The encoder's code is loaded only for a run that has one. */
import type { EncoderRecord, OnDownload, VectorsByText, VectorStore } from '../encoder/records.js';
import type { Engine } from '../engines/engine.js';
import type { CorpusVectors } from '../encoder/corpus-vectors.js';
import type { Sentence } from '../sentence/sentence.js';

export interface VectorContext {
  readonly engine: Engine;
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** Where an encoder's vectors are kept. Default: the user's cache folder. */
  readonly vectorStore?: VectorStore;
  /** Vectors that are in memory already. The run adds those that it lacks. */
  readonly vectors?: VectorsByText;
  /** Hears of the encoder's download, if it is not in the cache. */
  readonly onDownload?: OnDownload;
  /** For a queued run, which may have come over HTTP: `tiny` is a name on the Hub, and never `./tiny`. */
  readonly namesOnHub?: boolean;
}

/** Hears the share that is done, while there are vectors to compute. */
type OnProgress = (done: number) => void | Promise<void>;

export type Corpora = readonly ({ readonly sentences: readonly Sentence[] } | undefined)[];

export interface RunVectors {
  readonly record: EncoderRecord;
  readonly vectors: VectorsByText;
}

async function open(encoder: string, context: VectorContext): Promise<CorpusVectors> {
  const { openCorpusVectors } = await import('../encoder/corpus-vectors.js');
  return openCorpusVectors(encoder, context.vectorStore, context);
}

/** Computes and stores one of several equal parts of the corpora's vectors. */
export async function computeVectors(
  encoder: string,
  corpora: Corpora,
  part: { readonly index: number; readonly of: number },
  context: VectorContext,
  onProgress?: OnProgress,
): Promise<void> {
  const stored = await open(encoder, context);
  await stored.computePart(
    corpora.map((each) => each?.sentences ?? []),
    part,
    onProgress,
  );
}

export async function loadVectors(
  encoder: string,
  corpora: Corpora,
  context: VectorContext,
  onProgress?: OnProgress,
): Promise<RunVectors> {
  const stored = await open(encoder, context);
  const vectors = context.vectors ?? new Map();
  await stored.load(
    corpora.map((each) => each?.sentences ?? []),
    vectors,
    onProgress,
  );
  return { record: stored.record, vectors };
}
