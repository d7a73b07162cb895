/* Chunks, links and types sentences of morphemes. */
import { KakariError } from '../base/errors.js';
import { coreCount } from '../base/platform.js';
import { Analysis } from '../features/analysis.js';
import type { Tree } from '../parsers/algorithm.js';
import type { Machine } from '../learners/machine.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import { isBlank, restoreSpaces, trimSpaces } from '../sentence/trim.js';
import { NO_HEAD, type Bunsetsu, type LinkType, type Sentence } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import type { EncoderUse } from './encoder-linker.js';
import type { LinkTyper } from './link-typer.js';
import { simpleAlgorithm } from '../parsers/algorithms.js';
import type { Model } from './model.js';
import { chunksAsItLinks } from './single-scan.js';
import { Stages } from './stages.js';

export interface ParserOptions extends EncoderUse {
  /** Default: one for each core. They start only when there is enough work. */
  readonly threads?: number;
  /** How many partial trees to keep. Default: the model's. */
  readonly beam?: number;
  /** Give each bunsetsu its `runnerUp`, where the algorithm has one. */
  readonly runnersUp?: boolean;
}

export const WIDEST_BEAM = 100;
/**
 * Sentences parsed together, by the kind of the machines. A long sentence asks its questions one after
 * another, and the engine's batches stay full only while others keep it company. Where no question
 * waits for a batch, a small one stays in the cache.
 */
const BATCH_SIZES: Record<Machine['kind'], number> = {
  kernel: 8000,
  gated: 4000,
  expanded: 100,
  network: 100,
  weights: 100,
};

const PIECE = 100;

/** Parses sentences that are already divided into morphemes. It never reads their heads. */
export class SentenceParser {
  /** How many sentences it likes to be given at a time. */
  readonly batchSize: number;
  private stages?: Stages;
  private readonly threads: number;
  private readonly beam: number;
  private readonly runnersUp: boolean;
  private readonly encoder: EncoderUse;

  constructor(
    readonly model: Model,
    options: ParserOptions = {},
  ) {
    const { settings, classifiers } = model;
    const { threads = coreCount(), beam = settings.beam } = options;
    this.beam = checkWidth('the beam', beam);
    this.batchSize = Math.max(...Object.values(classifiers).map(({ machine }) => BATCH_SIZES[machine.kind]));
    this.threads = threads;
    this.encoder = { scorePairs: options.scorePairs, scoreBoundaries: options.scoreBoundaries };
    this.runnersUp = options.runnersUp ?? false;
  }

  /** Only a kernel and an encoder have work for `threads`. */
  get usesOneThread(): boolean {
    return this.batchSize < BATCH_SIZES.gated && !this.encoder.scorePairs;
  }

  /** Each sentence with its best tree. Bunsetsu that a sentence already has are kept. */
  parseSentences(sentences: readonly Sentence[]): Sentence[] {
    return [...this.parseInPieces(sentences)].flat();
  }

  /** Each sentence's `k` best trees, or as many as it has, in order, each with its `rank` and `probability`. */
  kBest(sentences: readonly Sentence[], k: number): Sentence[] {
    return [...this.parseInPieces(sentences, k)].flat();
  }

  /** The trees a few at a time, so that they can be written while they are in the cache. With `k`, as `kBest`. */
  *parseInPieces(sentences: readonly Sentence[], k?: number): Generator<Sentence[]> {
    const { algorithm } = this.model.settings;
    if (k !== undefined && checkWidth('k', k) > 1 && simpleAlgorithm(algorithm)?.beam === undefined) {
      throw new KakariError(
        `the ${algorithm} parser gives only one tree`,
        'Use a tournament, all-pairs or preference model',
      );
    }
    for (let start = 0; start < sentences.length; start += this.batchSize) {
      const batch = sentences.slice(start, start + this.batchSize);
      const inputs = batch.filter(hasWords).map(trimSpaces);
      const stages = this.stagesFor(inputs);
      const analyses = this.chunk(inputs, stages);
      const forests = stages.linker(analyses, Math.max(this.beam, k ?? 1));
      for (let first = 0, used = 0; first < batch.length; first += PIECE) {
        const piece = batch.slice(first, first + PIECE);
        const end = used + piece.filter(hasWords).length;
        yield finish(
          piece,
          analyses.slice(used, end),
          forests.slice(used, end),
          stages.typer,
          this.runnersUp,
          k,
        );
        used = end;
      }
    }
  }

  /** Opens the classifiers now, which the first sentence would otherwise wait for. */
  prepare(): void {
    const { tagSet, classifiers } = this.model;
    const none = {
      lemma: '*',
      reading: '*',
      subpos: '*',
      conjugationType: '*',
      conjugationForm: '*',
      feature: '*',
    };
    const morphemes = ['犬', '猫', '鳥'].map((surface) => ({ ...none, surface, pos: '名詞' }));
    const bunsetsu = morphemes.map((_, start) => ({
      start,
      end: start + 1,
      head: NO_HEAD,
      type: 'D' as const,
    }));
    const bare = 'boundaries' in classifiers ? [{ tagSet, morphemes, bunsetsu: [] }] : [];
    this.parseSentences([{ tagSet, morphemes, bunsetsu }, ...bare]);
  }

  /** Ends its threads and frees their memory. A process can exit without it. */
  close(): void {
    this.stages?.close();
  }

  private stagesFor(sentences: readonly Sentence[]): Stages {
    const chunking =
      'boundaries' in this.model.classifiers && sentences.some(({ bunsetsu }) => bunsetsu.length === 0);
    if (this.stages && (this.stages.chunker || !chunking)) return this.stages;
    this.close();
    return (this.stages = new Stages(this.model, this.threads, chunking, this.encoder));
  }

  private chunk(sentences: readonly Sentence[], { lexicon, chunker }: Stages): Analysis[] {
    const analyses = sentences.map((sentence) => new Analysis(this.checkTags(sentence), lexicon));
    const bare = analyses.filter(({ sentence }) => sentence.bunsetsu.length === 0);
    if (bare.length === 0 || chunksAsItLinks(this.model.settings)) return analyses;
    if (!chunker) {
      const remedy =
        'Give it bunsetsu in CaboCha or KNP format, or train a model without --no-chunker or --for cabocha';
      throw new KakariError(
        'the input has no bunsetsu, and the model has no chunker',
        remedy,
        bare[0].sentence,
      );
    }
    const chunks = chunker(bare);
    let next = 0;
    return analyses.map((analysis) =>
      analysis === bare[next] ? withBunsetsu(analysis, chunks[next++]) : analysis,
    );
  }

  private checkTags(sentence: Sentence): Sentence {
    const { tagSet } = this.model;
    if (sentence.tagSet === tagSet) return sentence;
    const [given, wanted] = [TAG_SET_NAMES[sentence.tagSet], TAG_SET_NAMES[tagSet]];
    throw new KakariError(
      `the input has ${given} tags, but the model was trained on ${wanted} tags`,
      sentence.tagSet === 'ipadic'
        ? `Give it ${wanted} morphemes, or train with --retokenize for raw text and IPADIC`
        : tagSet === 'ipadic' && !sentence.lacksSurfaces
          ? `Add --retokenize to tokenize its text again, or train on a ${given} treebank`
          : `Give it ${wanted} morphemes, or train on a ${given} treebank`,
      sentence,
    );
  }
}

const hasWords = (sentence: Sentence): boolean => !isBlank(sentence);

/** Types the links, and gives each sentence its trees. A sentence with no words has no analysis and no forest. */
function finish(
  sentences: readonly Sentence[],
  analyses: Analysis[],
  forests: readonly Tree[][],
  typer: LinkTyper,
  runnersUp: boolean,
  k?: number,
): Sentence[] {
  const parsed: Sentence[] = [];
  const owners: Analysis[] = [];
  const trees: Tree[] = [];
  forests.forEach((forest, index) => {
    const [{ bunsetsu }] = forest;
    if (bunsetsu) analyses[index] = withBunsetsu(analyses[index], bunsetsu);
    for (let rank = 0; rank < Math.min(forest.length, k ?? 1); rank++) {
      owners.push(analyses[index]);
      trees.push(forest[rank]);
    }
  });
  const types = typer(
    owners,
    trees.map(({ heads }) => heads),
  );
  let next = 0;
  for (const sentence of sentences) {
    if (!hasWords(sentence)) {
      parsed.push(sentence);
      continue;
    }
    for (let rank = 1, owner = owners[next]; owners[next] === owner; rank++, next++) {
      const tree = withTree(owner.sentence, trees[next], types[next]);
      const linked = restoreSpaces(runnersUp ? withRunnersUp(tree, trees[next]) : tree, sentence);
      parsed.push(k ? { ...linked, rank, probability: Math.exp(trees[next].logProbability ?? 0) } : linked);
    }
  }
  return parsed;
}

function checkWidth(name: string, width: number): number {
  if (Number.isInteger(width) && width >= 1 && width <= WIDEST_BEAM) return width;
  throw new KakariError(`${name} is ${width}`, `Give a whole number from 1 to ${WIDEST_BEAM}`);
}

function withBunsetsu({ sentence, lexicon }: Analysis, bunsetsu: readonly Bunsetsu[]): Analysis {
  if (bunsetsu.length > LIMITS.bunsetsu) throw pastLimit('bunsetsu', sentence);
  return new Analysis({ ...sentence, bunsetsu }, lexicon);
}

function withTree(sentence: Sentence, { heads, confidences }: Tree, types: readonly LinkType[]): Sentence {
  const bunsetsu = sentence.bunsetsu.map(({ start, end }, at) => ({
    start,
    end,
    head: heads[at],
    type: types[at],
    confidence: at < heads.length - 1 ? confidences?.[at] : undefined,
  }));
  return { ...sentence, bunsetsu };
}

function withRunnersUp(sentence: Sentence, { runnersUp }: Tree): Sentence {
  return {
    ...sentence,
    bunsetsu: sentence.bunsetsu.map((each, at) => ({ ...each, runnerUp: runnersUp?.[at] })),
  };
}
