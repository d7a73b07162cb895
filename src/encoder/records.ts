/* The types that a model and a parser know of an encoder, without loading any of its code. */
import type { Sentence } from '../sentence/sentence.js';
import type { TokenVectors } from './token-vectors.js';

/** What a model keeps of its encoder. */
export interface EncoderRecord {
  /** Its name on the Hugging Face Hub, or the path of its folder. */
  readonly name: string;
  /** The Hub's commit. */
  readonly revision?: string;
  /** The SHA-256 of its config.json, tokenizer.json and model.safetensors, one after another. */
  readonly digest: string;
  /** The layer whose output is read, from 1. */
  readonly layer: number;
  readonly width: number;
}

export type { OnDownload } from '../download/progress.js';

export type VectorsByText = Map<string, TokenVectors>;

/** What is needed of a store's blobs, to keep vectors there. */
export interface VectorStore {
  readonly location: string;
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, content: Uint8Array): Promise<void>;
}

/** For each sentence of n bunsetsu, the score of each link at `dependent * n + head`. */
export type PairScorer = (sentences: readonly Sentence[]) => Float32Array[];

export interface EncoderScorers {
  readonly scorePairs: PairScorer;
  /** If the chunker reads the encoder: for each morpheme but the first, the score of a bunsetsu's starting there. */
  readonly scoreBoundaries?: (sentences: readonly Sentence[]) => Float32Array[];
}
