/* The scores that a model carries. Accuracies, precisions, recalls and F1 are percentages. */

export interface Tally {
  readonly correct: number;
  readonly total: number;
  readonly accuracy: number;
}

export interface Overlap {
  readonly correct: number;
  readonly gold: number;
  readonly predicted: number;
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

/** A link is right when both its ends have the gold character spans. */
export interface Scores {
  /** Heads, of all bunsetsu but each sentence's last. */
  readonly dependency: Tally;
  /** The same without each last but one, which has only one possible head. */
  readonly dependencyB: Tally;
  /** Sentences of two bunsetsu or more with every head right. */
  readonly sentence: Tally;
  /** Head and link type both right. */
  readonly labelled: Tally;
  readonly links: Overlap;
  readonly bunsetsu: Overlap;
  /** Links of each type, with the head right too. */
  readonly types: Readonly<Record<string, Overlap>>;
  /** Heads, by the gold link's length, its type and its dependent's particle. */
  readonly byDistance: Readonly<Record<string, Tally>>;
  readonly byType: Readonly<Record<string, Tally>>;
  readonly byParticle: Readonly<Record<string, Tally>>;
  /** For each morpheme but the last (Sassano and Kurohashi 2009). Present when parsing from gold morphemes. */
  readonly morphemes?: { readonly head: Tally; readonly type: Tally; readonly both: Tally };
}
