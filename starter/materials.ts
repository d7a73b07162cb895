/* The sentences that the shipped models learn from: the treebanks, the open text, and what rules make of them. */
import { hexDigest } from '../src/base/digest.js';
import { readWhole } from '../src/base/files.js';
import { Random } from '../src/base/random.js';
import { textOf, type Sentence } from '../src/sentence/sentence.js';
import { loadTokenizer } from '../src/text/load-tokenizer.js';
import type { Tokenizer } from '../src/text/tokenizer.js';
import { readCorpus } from '../src/treebank/read-corpus.js';
import { Retokenizer, retokenizeForTraining } from '../src/treebank/retokenize.js';
import { SENTENCES, type Cache } from './cache.js';
import { readHeldOut, readTrainingParts } from './everyday.js';
import { nearCopyTest } from './near-copies.js';
import { plainTreeOf, tokenizeTree } from './plain-trees.js';
import { makePolite } from './rules/endings.js';
import { Retagger } from './rules/retag.js';
import { Rewriter, type Chances } from './rules/rewrite.js';
import { SAMPLES, sampleOf, type Texts } from './sample.js';
import { readLines, type Sources } from './sources.js';

const TALK: Chances = {
  dropParticles: 0.7,
  dropCommas: 0.6,
  kana: 0.08,
  stop: 0.4,
  opener: 0.3,
  bullet: 0.05,
};

export interface Materials {
  readonly wac: Sentence[];
  readonly kyoto: Sentence[];
  readonly everyday: Sentence[];
  /** With no trees. */
  readonly texts: Texts;
  /** Drops the near copies of held-out sentences. Every classifier's sentences pass through it. */
  sound(sentences: readonly Sentence[]): Sentence[];
  /** The sentences as people type and say them. */
  spoken(sentences: readonly Sentence[]): Sentence[];
  /** With a polite ending, where it has a plain one. */
  polite(sentence: Sentence): Sentence;
}

async function treebanks(
  sources: Sources,
  cache: Cache,
  tokenizer: Tokenizer,
): Promise<Pick<Materials, 'wac' | 'kyoto'>> {
  const inputs = await Promise.all(
    [sources.wac, sources.kyoto].map(async (path) => hexDigest(await readWhole(path))),
  );
  const wac = await cache.stage('wac', inputs[0], SENTENCES, async () => {
    return (await retokenizeForTraining(await readCorpus([sources.wac]))).corpus.sentences;
  });
  const kyoto = await cache.stage('kyoto', inputs, SENTENCES, async () => {
    const retagger = new Retagger((await readCorpus([sources.wac])).sentences, new Retokenizer(tokenizer));
    return retagger.retag((await readCorpus([sources.kyoto])).sentences);
  });
  return { wac, kyoto };
}

export async function readMaterials(sources: Sources, cache: Cache): Promise<Materials> {
  const tokenizer = await loadTokenizer();
  const isNearCopy = nearCopyTest((await readHeldOut()).map((each) => tokenizer.tokenize(textOf(each))));
  const verdicts = new WeakMap<Sentence['morphemes'], boolean>();
  const sound: Materials['sound'] = (sentences) =>
    sentences.filter(({ morphemes }) => {
      if (!verdicts.has(morphemes)) verdicts.set(morphemes, !isNearCopy(morphemes));
      return verdicts.get(morphemes);
    });
  const texts = {} as Texts;
  for (const name of Object.keys(SAMPLES) as (keyof Texts)[])
    texts[name] = sampleOf(await readLines(sources[name]), SAMPLES[name], tokenizer);
  return {
    ...(await treebanks(sources, cache, tokenizer)),
    everyday: (await readTrainingParts()).flatMap((tree) => tokenizeTree(plainTreeOf(tree), tokenizer) ?? []),
    texts,
    sound,
    spoken(sentences) {
      const rewriter = new Rewriter(TALK, new Random(1));
      return sound(sentences).flatMap(
        (sentence) => tokenizeTree(rewriter.rewrite(sentence), tokenizer) ?? [],
      );
    },
    polite: (sentence) => makePolite(sentence, tokenizer),
  };
}
