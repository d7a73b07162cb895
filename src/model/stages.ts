/* A model's chunker, linker and link typer, opened together. */
import type { EncoderScorers } from '../encoder/records.js';
import { Lexicon } from '../features/words/lexicon.js';
import { openChunker, type Chunker } from './chunker.js';
import { BatchScorer, type Linker, type OpenScorer } from './batch-scorer.js';
import { openLinkTyper, type LinkTyper } from './link-typer.js';
import { openLinker } from './linkers.js';
import type { Model } from './model.js';

/** A model's classifiers, ready to answer. They share one lexicon, which is closed once they are open. */
export class Stages {
  readonly lexicon: Lexicon;
  readonly chunker?: Chunker;
  readonly linker: Linker;
  readonly typer: LinkTyper;
  private readonly scorers: { close(): void }[] = [];

  /** The chunker has the largest dictionary, so it is left shut unless `chunking`. */
  constructor(
    { settings, classifiers, tagSet }: Model,
    threads: number,
    chunking: boolean,
    { scorePairs, scoreBoundaries }: Partial<EncoderScorers> = {},
  ) {
    this.lexicon = new Lexicon(tagSet);
    const open: OpenScorer = (role, features) => {
      const scorer = new BatchScorer(classifiers[role], features, this.lexicon, threads);
      this.scorers.push(scorer);
      return scorer;
    };
    this.linker = openLinker(settings, open, scorePairs);
    this.typer = openLinkTyper(settings, Object.keys(classifiers), open);
    if (chunking) this.chunker = openChunker(settings, open, scoreBoundaries);
    this.lexicon.freeze();
  }

  close(): void {
    for (const scorer of this.scorers) scorer.close();
  }
}
