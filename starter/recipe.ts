/* What each classifier of the large model and of the starter learns from. models/README.md gives the reasons. */
import { hexDigest } from '../src/base/digest.js';
import { IntList } from '../src/base/int-list.js';
import { chooseEngine } from '../src/engines/choose.js';
import { encodeModel, type Model } from '../src/model/model.js';
import type { Settings } from '../src/model/settings.js';
import type { Sentence } from '../src/sentence/sentence.js';
import { train } from '../src/training/library.js';
import { resolveSettings } from '../src/training/options/resolve.js';
import { Labels, packTree } from '../src/training/teacher.js';
import { loadVectors } from '../src/training/vectors.js';
import type { CorpusSource } from '../src/treebank/corpus.js';
import { digestOf } from '../src/treebank/corpus-codec.js';
import { plainData, type Cache } from './cache.js';
import { learnEncoderChunker } from './encoder-chunker.js';
import { cut, label } from './label.js';
import { learnChunker, learnLinks, learnTypes, type Classifiers } from './learn.js';
import type { Materials } from './materials.js';
import { mendCuts } from './rules/cuts.js';
import type { Texts } from './sample.js';
import { shrink } from './shrink.js';

const RANKER = { retokenize: true, algorithm: 'preference', learner: 'network' } as const;
const EPOCHS = { draft: 5, chunker: 8, types: 16 };

/** The sentences of each text whose bunsetsu a chunker learns. Those of `spoken` are rewritten first. */
interface Shares {
  readonly written: Partial<Record<keyof Texts, number>>;
  readonly spoken: Partial<Record<keyof Texts, number>>;
  readonly polite: Partial<Record<keyof Texts, number>>;
}

const TEACHER_SHARES: Shares = {
  written: { speeches: 2000, advice: 2700, booking: 5000, literature: 3000, chat: 6000 },
  spoken: { captions: 2000, chat: 10_000 },
  polite: { wikipedia: 6000, history: 2000 },
};
const STARTER_SHARES: Shares = {
  written: {
    speeches: 7000,
    advice: 2700,
    booking: 5000,
    wikipedia: 26_000,
    history: 14_000,
    literature: 20_000,
    chat: 40_000,
  },
  spoken: { captions: 4000, chat: 20_000 },
  polite: { wikipedia: 6000, history: 2000 },
};

const repeat = (sentences: readonly Sentence[], times: number): Sentence[] =>
  Array(times).fill(sentences).flat();

const sourcesOf = (corpora: Record<string, readonly Sentence[]>): CorpusSource[] =>
  Object.entries(corpora).map(([name, each]) => ({ name, digest: digestOf(each), sentences: each.length }));

const entriesOf = <T>(record: Partial<Record<keyof Texts, T>>): [keyof Texts, T][] =>
  Object.entries(record) as [keyof Texts, T][];

export class Recipe {
  constructor(
    readonly materials: Materials,
    private readonly cache: Cache,
  ) {}

  /** The large model. With no `encoder`, a weaker teacher that reads only features. */
  async teacher(encoder?: string): Promise<Model> {
    const { wac, kyoto, everyday, texts } = this.materials;
    const settings = resolveSettings({
      ...(encoder ? { encoder, retokenize: true } : RANKER),
      features: 'registers',
    });
    const { boundaries: draft } = await this.chunker('draft', { ...settings, maxEpochs: EPOCHS.draft });
    const cutByDraft = (sentences: Sentence[]): Sentence[] => cut(draft, settings, sentences);
    const chunker = await this.chunker(
      'teacher-chunker',
      { ...settings, maxEpochs: EPOCHS.chunker },
      this.mixOf(texts, TEACHER_SHARES, cutByDraft),
    );
    const classifiers = {
      ...(encoder
        ? await this.withEncoder(encoder, settings, chunker)
        : { ...chunker, ...(await this.learn('teacher-links', learnLinks, settings, this.trees())) }),
      ...(await this.types('teacher-types', settings)),
    };
    return {
      settings,
      tagSet: 'ipadic',
      corpora: sourcesOf({ wac, kyoto, everyday }),
      classifiers: shrink(classifiers),
    };
  }

  async starter(teacher: Model, seed = 1): Promise<Model> {
    const { wac, kyoto, everyday, sound, spoken } = this.materials;
    const settings = resolveSettings({ ...RANKER, features: 'lexical', units: 128, seed });
    const digest = hexDigest(encodeModel(teacher));
    const texts = await this.labelled(teacher, digest);
    const all = sound(Object.values(texts).flat());
    const packed = new IntList();
    for (const sentence of all) packTree(sentence, packed);
    const learnTaught: typeof learnLinks = (gold) =>
      learnLinks(gold, settings, new Labels(all, packed.view()));
    const trees = [...this.trees(), ...spoken(everyday)];
    const classifiers = {
      ...(await this.chunker(
        'chunker',
        { ...settings, maxEpochs: EPOCHS.chunker },
        // Beside so much text, WAC's own conventions need repeating.
        [...repeat(wac, 2), ...this.mixOf(texts, STARTER_SHARES)],
      )),
      ...(await this.learn('links', learnTaught, settings, trees, [digest, digestOf(all)])),
      ...(await this.types('types', settings)),
    };
    return {
      settings,
      tagSet: 'ipadic',
      corpora: sourcesOf({ wac, kyoto, everyday }),
      teacher: { digest, settings: teacher.settings, corpora: teacher.corpora, texts: sourcesOf(texts) },
      classifiers: shrink(classifiers),
    };
  }

  private async labelled(teacher: Model, digest: string): Promise<Texts> {
    const texts = { ...this.materials.texts };
    for (const [name, sentences] of entriesOf(texts)) {
      const inputs = [digest, digestOf(sentences)];
      const packed = await this.cache.stage(name, inputs, plainData<Int32Array>(), () =>
        label(teacher, sentences),
      );
      texts[name] = [...new Labels(sentences, packed).every(1)];
    }
    return texts;
  }

  /** Written sentences come from the start of a text, and rewritten ones from its end. */
  private mixOf(texts: Texts, shares: Shares, chunk = (sentences: Sentence[]) => sentences): Sentence[] {
    const { spoken, polite } = this.materials;
    const take = (counts: Shares['written'], fromEnd: boolean): Sentence[] =>
      chunk(
        entriesOf(counts).flatMap(([name, count]) =>
          fromEnd ? texts[name].slice(-count) : texts[name].slice(0, count),
        ),
      );
    return [
      ...[...take(shares.written, false), ...take(shares.polite, true).map(polite)].map(mendCuts),
      ...spoken(take(shares.spoken, true).map(mendCuts)),
    ];
  }

  private chunker(name: string, settings: Settings, text: readonly Sentence[] = []): Promise<Classifiers> {
    const { wac, kyoto, everyday, spoken, polite } = this.materials;
    return this.learn(name, learnChunker, settings, [
      ...wac,
      // So that polite text is cut as the newspaper is, where that differs from Wikipedia.
      ...kyoto.map((sentence, at) => (at % 5 === 0 ? sentence : polite(sentence))),
      ...repeat(everyday, 3),
      ...spoken(repeat(everyday, 4)),
      ...text,
    ]);
  }

  private trees(): Sentence[] {
    const { wac, kyoto, everyday } = this.materials;
    return [...wac, ...kyoto, ...repeat(everyday, 2)];
  }

  private types(name: string, settings: Settings): Promise<Classifiers> {
    const { wac, kyoto, everyday } = this.materials;
    const sentences = [...wac, ...kyoto.filter((_, at) => at % 8 === 0), ...repeat(everyday, 2)];
    return this.learn(name, learnTypes, { ...settings, maxEpochs: EPOCHS.types }, sentences);
  }

  /** The links, and the chunker with the encoder's opinion added. The encoder needs real text, which Kyoto lacks. */
  private withEncoder(
    encoder: string,
    settings: Settings,
    { boundaries }: Classifiers,
  ): Promise<Classifiers> {
    const { wac, everyday, texts, sound, spoken } = this.materials;
    const inputs = [settings, hexDigest(plainData().encode(boundaries)), digestOf([...wac, ...everyday])];
    return this.cache.stage('encoder', inputs, plainData<Classifiers>(), async () => {
      const talk = spoken(repeat(everyday, 2));
      const corpora = [wac, everyday, talk, texts.advice, texts.booking].map((sentences) => ({ sentences }));
      const run = await loadVectors(encoder, corpora, await chooseEngine({}));
      const polite = cut(boundaries, settings, [...texts.advice, ...texts.booking]).map(mendCuts);
      const scorer = learnEncoderChunker(
        sound([...wac, ...repeat(everyday, 3), ...talk, ...polite]),
        run,
        settings.seed,
      );
      const corpus = {
        sentences: sound([...wac, ...everyday, ...talk]),
        tagSet: 'ipadic' as const,
        skipped: [],
        sources: [],
      };
      const options = { encoder, features: settings.features, chunker: false, linkTypes: false };
      const { links } = (await train(corpus, options, { vectors: run.vectors })).classifiers;
      return { boundaries: { ...boundaries, encoder: { record: run.record, scorer } }, links };
    });
  }

  private learn(
    name: string,
    learner: (sentences: readonly Sentence[], settings: Settings) => Promise<Classifiers>,
    settings: Settings,
    sentences: readonly Sentence[],
    otherInputs?: unknown,
  ): Promise<Classifiers> {
    const kept = this.materials.sound(sentences);
    const inputs = [digestOf(kept), settings, otherInputs];
    return this.cache.stage(name, inputs, plainData<Classifiers>(), () => learner(kept, settings));
  }
}
