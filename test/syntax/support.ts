import { loadTokenizer } from '../../src/text/load-tokenizer.js';

const tokenizer = await loadTokenizer();

/** A sentence from bunsetsu with their heads, as in `犬が1 走る`, so that no test hangs on a model. */
export function treeOf(notation) {
  const parts = notation.split(' ').map((part) => /^(.*?)(?:(\d+)(P)?)?$/.exec(part));
  const morphemes = tokenizer.tokenize(parts.map(([, text]) => text).join(''));
  let end = 0;
  const bunsetsu = parts.map(([, text, head = -1, type = 'D']) => {
    const start = end;
    let left = text.length;
    while (left > 0) left -= morphemes[end++].surface.length;
    if (left < 0) throw new Error(`${text} ends inside a morpheme`);
    return { start, end, head: Number(head), type };
  });
  return { tagSet: 'ipadic', morphemes, bunsetsu };
}
