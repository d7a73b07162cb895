/** What each feature id means: feature f is `templateNames[templates[f]]` with `valueTexts[values[f]]`. */
export interface Dictionary {
  readonly templateNames: readonly string[];
  readonly valueTexts: readonly string[];
  readonly templates: Int32Array;
  readonly values: Int32Array;
  /** `valueTexts` again: see value-pieces.ts. */
  readonly pieces?: ValuePieces;
}

/** Pieces are numbered from 1. Each joins two earlier ones, or has 0 for both and is the next of `words`. */
export interface ValuePieces {
  readonly words: readonly string[];
  readonly lefts: Int32Array;
  readonly rights: Int32Array;
  /** The piece that each value is. */
  readonly values: Int32Array;
}

export function featureName(
  { templateNames, valueTexts, templates, values }: Dictionary,
  id: number,
): string {
  return `${templateNames[templates[id]]}:${valueTexts[values[id]]}`;
}

/** The dictionary of the features `kept`, in that order, and each old id's new one (-1 if dropped). */
export function keepFeatures(
  source: Dictionary,
  kept: Int32Array,
): { dictionary: Dictionary; newIds: Int32Array } {
  const newIds = new Int32Array(source.templates.length).fill(-1);
  const newValues = new Int32Array(source.valueTexts.length).fill(-1);
  const valueTexts: string[] = [];
  const values = kept.map((id, newId) => {
    const value = source.values[id];
    newIds[id] = newId;
    if (newValues[value] < 0) newValues[value] = valueTexts.push(source.valueTexts[value]) - 1;
    return newValues[value];
  });
  const templates = kept.map((id) => source.templates[id]);
  return { dictionary: { templateNames: [...source.templateNames], valueTexts, templates, values }, newIds };
}
