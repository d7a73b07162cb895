/* Better links for labelled text, from the teacher together with a scorer that reads a pretrained encoder. */
import { chooseEngine } from '../src/engines/choose.js';
import { withEncoder } from '../src/model/encoder-linker.js';
import { memberPrefix, type Model } from '../src/model/model.js';
import { SentenceParser } from '../src/model/sentence-parser.js';
import type { Sentence } from '../src/sentence/sentence.js';
import { train } from '../src/training/library.js';
import { loadVectors } from '../src/training/vectors.js';

/** `gold` is what the scorer learns from, so it must be real text. The sentences keep their bunsetsu. */
export async function relink(
  sentences: readonly Sentence[],
  teacher: Model,
  encoder: string,
  gold: Sentence[],
): Promise<Sentence[]> {
  const corpus = { sentences: gold, tagSet: teacher.tagSet, skipped: [], sources: [] };
  const member = await train(corpus, { encoder, chunker: false, linkTypes: false });
  const { links, ...others } = teacher.classifiers;
  const committee: Model = {
    ...teacher,
    settings: {
      ...teacher.settings,
      algorithm: 'committee',
      beam: 1,
      encoder,
      members: [teacher.settings, member.settings],
    },
    classifiers: {
      ...others,
      [`${memberPrefix(0)}links`]: links,
      [`${memberPrefix(1)}links`]: member.classifiers.links,
    },
  };
  const { vectors } = await loadVectors(encoder, [{ sentences }], await chooseEngine({}));
  const parser = new SentenceParser(committee, await withEncoder(committee, { vectors }));
  try {
    return parser.parseSentences(sentences);
  } finally {
    parser.close();
  }
}
