import { availableParallelism } from 'node:os';
import { KakariError } from '../base/errors.js';
import { Analysis } from '../features/analysis.js';
import { Lexicon } from '../features/lexicon.js';
import type { Tree } from '../parsers/algorithm.js';
import { LIMITS, pastLimit } from '../treebank/limits.js';
import { withMargins, withoutMargins } from '../treebank/margins.js';
import type { Bunsetsu, LinkType, Sentence } from '../treebank/sentence.js';
import { TAG_SET_NAMES } from '../treebank/tag-sets.js';
import { openChunker, type Chunker } from './chunker.js';
import { Judge, type OpenJudge } from './judge.js';
import { openLinkTyper, type LinkTyper } from './link-typer.js';
import { openLinker, simpleAlgorithm, type Linker } from './linkers.js';
import type { Model } from './model.js';
import { chunksAsItLinks } from './single-scan.js';

export interface ParserOptions {
  /** Default: one for each core. They start only when there is enough work. */
  readonly threads?: number;
  /** How many partial trees to keep. Default: the model's. */
  readonly beam?: number;
}

export const WIDEST_BEAM = 100;
/** Sentences parsed together. More would fill the engine's batches no better. */
const FULL_BATCH = 2000;
/** Where no question waits for a batch, a small one lets its garbage die young. */
const SMALL_BATCH = 100;

/** Parses sentences that are already divided into morphemes. It never reads their heads. */
export class SentenceParser {
  /** How many sentences it likes to be given at a time. */
  readonly batchSize: number;
  private readonly lexicon: Lexicon;
  private readonly judges: { close(): void }[] = [];
  private readonly chunker?: Chunker;
  private readonly linker: Linker;
  private readonly typer: LinkTyper;
  private readonly beam: number;

  constructor(
    readonly model: Model,
    options: ParserOptions = {},
  ) {
    const { settings, classifiers } = model;
    const { threads = availableParallelism(), beam = settings.beam } = options;
    this.beam = checkWidth('the beam', beam);
    const batched = Object.values(classifiers).some(({ machine }) =>
      ['kernel', 'gated'].includes(machine.kind),
    );
    this.batchSize = batched ? FULL_BATCH : SMALL_BATCH;
    this.lexicon = new Lexicon(model.tagSet);
    const open: OpenJudge = (role, features) => {
      const judge = new Judge(classifiers[role], features, this.lexicon, threads);
      this.judges.push(judge);
      return judge;
    };
    this.linker = openLinker(settings, open);
    this.chunker = 'boundaries' in classifiers ? openChunker(settings, open) : undefined;
    this.typer = openLinkTyper(Object.keys(classifiers), open);
    this.lexicon.freeze();
  }

  /** Each sentence with its best tree. Bunsetsu that a sentence already has are kept. */
  parseSentences(sentences: readonly Sentence[]): Sentence[] {
    return this.parseAll(sentences, undefined);
  }

  /** Each sentence's `k` best trees, or as many as it has, in order, each with its `rank` and `probability`. */
  kBest(sentences: readonly Sentence[], k: number): Sentence[] {
    const { algorithm } = this.model.settings;
    if (checkWidth('k', k) > 1 && simpleAlgorithm(algorithm)?.beam === undefined) {
      throw new KakariError(
        `the ${algorithm} parser gives only one tree`,
        'Use a tournament, all-pairs or preference model',
      );
    }
    return this.parseAll(sentences, k);
  }

  /** Ends its threads and frees their memory. A process can exit without it. */
  close(): void {
    for (const judge of this.judges) judge.close();
  }

  private parseAll(sentences: readonly Sentence[], k: number | undefined): Sentence[] {
    const parsed: Sentence[] = [];
    for (let start = 0; start < sentences.length; start += this.batchSize) {
      this.parseBatch(sentences.slice(start, start + this.batchSize), k, parsed);
    }
    return parsed;
  }

  private parseBatch(sentences: readonly Sentence[], k: number | undefined, parsed: Sentence[]): void {
    const analyses = this.chunk(
      sentences.filter(({ morphemes }) => morphemes.length > 0).map(withoutMargins),
    );
    const forests = this.linker(analyses, Math.max(this.beam, k ?? 1));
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
    const types = this.typer(
      owners,
      trees.map(({ heads }) => heads),
    );
    let next = 0;
    for (const sentence of sentences) {
      if (sentence.morphemes.length === 0) {
        parsed.push(sentence);
        continue;
      }
      for (let rank = 1, owner = owners[next]; owners[next] === owner; rank++, next++) {
        const linked = withMargins(withTree(owner.sentence, trees[next], types[next]), sentence);
        parsed.push(k ? { ...linked, rank, probability: Math.exp(trees[next].logProbability ?? 0) } : linked);
      }
    }
  }

  private chunk(sentences: readonly Sentence[]): Analysis[] {
    const analyses = sentences.map((sentence) => new Analysis(this.checkTags(sentence), this.lexicon));
    const bare = analyses.filter(({ sentence }) => sentence.bunsetsu.length === 0);
    if (bare.length === 0 || chunksAsItLinks(this.model.settings)) return analyses;
    if (!this.chunker) {
      const remedy =
        'Give it bunsetsu in CaboCha or KNP format, or train a model without --no-chunker or --for cabocha';
      throw new KakariError(
        'the input has no bunsetsu, and the model has no chunker',
        remedy,
        bare[0].sentence,
      );
    }
    const chunks = this.chunker(bare);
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
        : `Give it ${wanted} morphemes${tagSet === 'ipadic' ? ' or raw text' : ''}, or train on a ${given} treebank`,
      sentence,
    );
  }
}

function checkWidth(name: string, width: number): number {
  if (Number.isInteger(width) && width >= 1 && width <= WIDEST_BEAM) return width;
  throw new KakariError(`${name} is ${width}`, `Give a whole number from 1 to ${WIDEST_BEAM}`);
}

function withBunsetsu({ sentence, lexicon, words }: Analysis, bunsetsu: readonly Bunsetsu[]): Analysis {
  if (bunsetsu.length > LIMITS.bunsetsu) throw pastLimit('bunsetsu', sentence);
  return new Analysis({ ...sentence, bunsetsu }, lexicon, words);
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
