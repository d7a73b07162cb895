/** Where sentences end in a tagger's output that has no EOS, as Janome's has none. */
import type { Morpheme } from '../../../sentence/sentence.js';
import { CLOSING, pairMarks } from '../../../text/splitter/pairs.js';
import { findUrls } from '../../../text/splitter/urls.js';

/** IPADIC has no half-width marks, so a run of them is one unknown word. */
const STOP = /^(?:[。｡．！？]|[!?]+)$/;

/** The index after each sentence that another follows. */
export function sentenceEnds(words: readonly Morpheme[]): number[] {
  const text = words.map(({ surface }) => surface).join('');
  const isInside = new Uint8Array(text.length);
  for (const [start, end] of [...pairMarks(text), ...findUrls(text)]) isInside.fill(1, start, end);
  const ends: number[] = [];
  let hasStopped = false;
  let offset = 0;
  words.forEach(({ surface, pos }, at) => {
    const isStop =
      STOP.test(surface) &&
      !isInside[offset] &&
      !/^\d．\d$/.test(text.slice(offset - 1, offset + 2).replace(/[０-９]/g, '0'));
    offset += surface.length;
    if (isStop) hasStopped = true;
    else if (hasStopped && surface.trim() !== '' && !CLOSING.includes(surface)) {
      hasStopped = false;
      const carriesOn =
        pos === '助詞' && /^(?:と|って|の|を)$/.test(surface) && words[at + 1]?.surface !== '、';
      if (!carriesOn) ends.push(at);
    }
  });
  return ends;
}
