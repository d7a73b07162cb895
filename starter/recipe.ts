/* What each of the starter's classifiers learns from. models/README.md gives the reasons. */
import { hexDigest } from '../src/base/digest.js';
import { readWhole } from '../src/base/files.js';
import { Random } from '../src/base/random.js';
import { textToSentences } from '../src/formats/text/reader.js';
import { encodeModel, type Model } from '../src/model/model.js';
import type { Settings } from '../src/model/settings.js';
import { textOf, type Sentence } from '../src/sentence/sentence.js';
import { loadTokenizer } from '../src/text/load-tokenizer.js';
import type { Tokenizer } from '../src/text/tokenizer.js';
import { resolveSettings } from '../src/training/options/resolve.js';
import { digestOf } from '../src/treebank/corpus-codec.js';
import { readCorpus } from '../src/treebank/read-corpus.js';
import { Retokenizer, retokenizeForTraining } from '../src/treebank/retokenize.js';
import { plainData, SENTENCES, type Cache } from './cache.js';
import { makePolite } from './rules/endings.js';
import { readHeldOut, readTrainingParts } from './everyday.js';
import { label } from './label.js';
import { learnChunker, learnLinks, learnTypes, type Classifiers } from './learn.js';
import { nearCopyTest } from './near-copies.js';
import { plainTreeOf, tokenizeTree } from './plain-trees.js';
import { relink } from './relink.js';
import { Retagger } from './rules/retag.js';
import { Rewriter, type Chances } from './rules/rewrite.js';
import { shrink } from './shrink.js';
import { readLines, readLongLines, type Sources } from './sources.js';

/** The most sentences of each text that are labelled. */
const SAMPLES = { chat: 16_000, booking: 2000, captions: 2000 };
type TextName = keyof typeof SAMPLES;
type Labelled = Record<TextName, Sentence[]>;

const TALK: Chances = {
  dropParticles: 0.7,
  dropCommas: 0.6,
  kana: 0.08,
  casual: 0.4,
  stop: 0.4,
  opener: 0.3,
  runOn: 0.1,
};

const repeat = (sentences: readonly Sentence[], times: number): Sentence[] =>
  Array(times).fill(sentences).flat();

const network = (features: Settings['features'], maxEpochs: number): Settings =>
  resolveSettings({ features, retokenize: true, learner: 'network', maxEpochs });
const SETTINGS = network('lean', 16);
const TEACHER_SETTINGS = network('registers', 4);

const modelOf = (classifiers: Classifiers, settings: Settings): Model => ({
  settings,
  tagSet: 'ipadic',
  corpora: [],
  classifiers,
});

interface Gold {
  readonly wac: Sentence[];
  readonly kyoto: Sentence[];
  readonly everyday: Sentence[];
}

export class Recipe {
  private constructor(
    private readonly sources: Sources,
    private readonly cache: Cache,
    private readonly tokenizer: Tokenizer,
    private readonly isNearCopy: (morphemes: Sentence['morphemes']) => boolean,
  ) {}

  static async open(sources: Sources, cache: Cache): Promise<Recipe> {
    const tokenizer = await loadTokenizer();
    const heldOut = (await readHeldOut()).map((sentence) => tokenizer.tokenize(textOf(sentence)));
    return new Recipe(sources, cache, tokenizer, nearCopyTest(heldOut));
  }

  /** With an `encoder`, the long sentences of the text get their links from a teacher that reads it. */
  async build({ teacher: given, encoder }: { teacher?: Model; encoder?: string } = {}): Promise<Model> {
    const gold = await this.gold();
    const teacher = given ?? (await this.teacher(gold));
    const text = await this.labelled(teacher);
    const long = await this.long(teacher, gold, encoder);
    const classifiers = {
      ...(await this.chunker(gold, text, long)),
      ...(await this.links(gold, text, long)),
      ...(await this.types(gold, text)),
    };
    const corpora = Object.entries({ ...gold, ...text, long }).map(([name, sentences]) => ({
      name,
      digest: digestOf(sentences),
      sentences: sentences.length,
    }));
    return { ...modelOf(shrink(classifiers), SETTINGS), corpora };
  }

  chunker(
    { wac, kyoto, everyday }: Gold,
    { chat, booking, captions }: Labelled,
    long: Sentence[],
  ): Promise<Classifiers> {
    return this.learn('chunker', learnChunker, SETTINGS, [
      ...repeat(wac, 2),
      ...repeat(this.mostlyPolite(kyoto), 3),
      ...repeat(long, 2),
      ...repeat(everyday, 3),
      ...this.speak([
        ...repeat(everyday, 4),
        ...captions,
        ...booking.slice(0, 500),
        ...chat.slice(0, 10_000),
      ]),
    ]);
  }

  links({ wac, kyoto, everyday }: Gold, { chat, booking }: Labelled, long: Sentence[]): Promise<Classifiers> {
    return this.learn('links', learnLinks, SETTINGS, [
      ...wac,
      ...kyoto.map((sentence, at) => (at % 2 ? makePolite(sentence, this.tokenizer) : sentence)),
      ...long,
      ...repeat(everyday, 3),
      ...this.speak([...everyday, ...chat.slice(-4000)]),
      ...booking.slice(-1000),
    ]);
  }

  types({ wac, kyoto, everyday }: Gold, { chat }: Labelled): Promise<Classifiers> {
    const some = kyoto.filter((_, at) => at % 8 === 0);
    return this.learn('types', learnTypes, SETTINGS, [...wac, ...some, ...everyday, ...chat.slice(0, 2000)]);
  }

  async gold(): Promise<Gold> {
    const { sources, tokenizer } = this;
    const inputs = await Promise.all(
      [sources.wac, sources.kyoto].map(async (path) => hexDigest(await readWhole(path))),
    );
    const wac = await this.cache.stage('wac', inputs[0], SENTENCES, async () => {
      return (await retokenizeForTraining(await readCorpus([sources.wac]))).corpus.sentences;
    });
    const kyoto = await this.cache.stage('kyoto', inputs, SENTENCES, async () => {
      const retagger = new Retagger((await readCorpus([sources.wac])).sentences, new Retokenizer(tokenizer));
      return retagger.retag((await readCorpus([sources.kyoto])).sentences);
    });
    const everyday = (await readTrainingParts()).flatMap(
      (tree) => tokenizeTree(plainTreeOf(tree), tokenizer) ?? [],
    );
    return { wac, kyoto, everyday };
  }

  async teacher({ wac, kyoto, everyday }: Gold): Promise<Model> {
    const settings = TEACHER_SETTINGS;
    const talk = [...repeat(everyday, 3), ...this.speak(repeat(everyday, 6))];
    const sentences = [...wac, ...this.mostlyPolite(kyoto), ...talk];
    const classifiers = {
      ...(await this.learn('teacher-links', learnLinks, settings, sentences)),
      ...(await this.learn('teacher-chunker', learnChunker, settings, sentences)),
      ...(await this.learn('teacher-types', learnTypes, settings, [...wac, ...everyday])),
    };
    return modelOf(classifiers, settings);
  }

  async labelled(teacher: Model): Promise<Labelled> {
    const teacherDigest = hexDigest(encodeModel(teacher));
    const labelled = async (name: TextName): Promise<Sentence[]> => {
      const path = this.sources[name];
      const inputs = [teacherDigest, hexDigest(await readWhole(path)), SAMPLES[name]];
      return this.cache.stage(name, inputs, SENTENCES, async () => {
        const lines = new Random(1).shuffle(await readLines(path)).slice(0, SAMPLES[name]);
        return label(teacher, this.withoutCopies(textToSentences(lines.join('\n'), this.tokenizer)));
      });
    };
    return {
      chat: await labelled('chat'),
      booking: await labelled('booking'),
      captions: await labelled('captions'),
    };
  }

  async long(teacher: Model, { wac, everyday }: Gold, encoder?: string): Promise<Sentence[]> {
    const { booking, captions, chat } = this.sources;
    const text = (await readLongLines([booking, captions, chat])).join('\n');
    const inputs = [hexDigest(encodeModel(teacher)), hexDigest(text), encoder];
    return this.cache.stage('long', inputs, SENTENCES, async () => {
      const labelled = label(teacher, textToSentences(text, this.tokenizer, { split: 'lines' }));
      return encoder
        ? relink(labelled, teacher, encoder, [...wac, ...this.withoutCopies(everyday)])
        : labelled;
    });
  }

  /** Every classifier is trained through here, so that none sees a near copy of a held-out sentence. */
  learn(
    name: string,
    learner: (sentences: readonly Sentence[], settings: Settings) => Promise<Classifiers>,
    settings: Settings,
    sentences: readonly Sentence[],
  ): Promise<Classifiers> {
    const kept = this.withoutCopies(sentences);
    return this.cache.stage(name, [digestOf(kept), settings], plainData<Classifiers>(), () =>
      learner(kept, settings),
    );
  }

  withoutCopies(sentences: readonly Sentence[]): Sentence[] {
    return sentences.filter(({ morphemes }) => !this.isNearCopy(morphemes));
  }

  speak(sentences: readonly Sentence[]): Sentence[] {
    const rewriter = new Rewriter(TALK, new Random(1));
    const sound = this.withoutCopies(sentences);
    return sound.flatMap((sentence) => tokenizeTree(rewriter.rewrite(sentence), this.tokenizer) ?? []);
  }

  /** So that polite text is cut as the newspaper is, where that differs from Wikipedia. */
  mostlyPolite(sentences: readonly Sentence[]): Sentence[] {
    return sentences.map((sentence, at) => (at % 5 === 0 ? sentence : makePolite(sentence, this.tokenizer)));
  }
}
