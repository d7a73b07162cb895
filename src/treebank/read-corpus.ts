/** Reads treebanks into a corpus, setting aside the sentences that cannot be used. */
import { basename, resolve } from 'node:path';
import { describePlace, KakariError, type Place } from '../base/errors.js';
import type { Corpus, CorpusSource, SkippedSentence } from './corpus.js';
import { digestOf } from './corpus-codec.js';
import type { SentenceFault } from '../formats/io/reading/base-reader.js';
import { readUserDictionary } from '../formats/io/input/user-dictionary.js';
import { nameOf } from '../formats/io/input/files.js';
import { IdList } from '../formats/io/input/id-list.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import {
  onceEach,
  readSource,
  tokenizerFor,
  type ReadOptions,
} from '../formats/io/reading/read-sentences.js';
import type { Sentence } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { inNormalForms } from '../sentence/trim.js';
import { treeFault } from '../sentence/trees.js';

export interface CorpusOptions {
  /** The path of a list of document ids. It selects from every source. */
  readonly ids?: string;
  readonly encoding?: string;
  /** Words for the tokenizer, which the corpus then carries into training with `retokenize`. */
  readonly userDictionary?: ReadOptions['userDictionary'];
  /** Refuses a malformed sentence, where the default is to skip it. */
  readonly strict?: boolean;
  /** Accepts a source whose every sentence is malformed, so that all can be listed. */
  readonly mayBeUnusable?: boolean;
}

function mixedTagSets(first: Sentence, other: Sentence): KakariError {
  return new KakariError(
    `this sentence has ${TAG_SET_NAMES[other.tagSet]} tags, but ${describePlace(first)} has ${TAG_SET_NAMES[first.tagSet]} tags`,
    'One model takes one tag set: use the treebanks apart, or bring each to IPADIC with `kakari corpus convert --retokenize`',
    other,
  );
}

function nothingUsable(source: string, skipped: readonly SkippedSentence[]): KakariError {
  const place = { file: nameOf(source) };
  if (skipped.length === 0)
    return new KakariError('it is empty: there are no sentences', 'Check the path', place);
  const [first] = skipped;
  return new KakariError(
    `no sentence is usable; ${skipped.length} skipped, the first at ${describePlace(first)}: ${first.reason}`,
    'A treebank gives the bunsetsu of each sentence and the head of each bunsetsu',
    place,
  );
}

/** A bad row is refused here. The file's name is dropped, since it must not change a model or a digest. */
export async function withUserDictionary(
  corpus: Corpus,
  source: ReadOptions['userDictionary'],
): Promise<Corpus> {
  const userDictionary = await readUserDictionary(source);
  if (!userDictionary) return corpus;
  await tokenizerFor({ userDictionary });
  return { ...corpus, userDictionary: { text: userDictionary.text } };
}

/** Reads treebanks for training or scoring. */
export async function readCorpus(sources: readonly string[], options: CorpusOptions = {}): Promise<Corpus> {
  if (sources.length === 0) throw new KakariError('no corpus was given', 'Name a treebank file or folder');
  const list = options.ids === undefined ? undefined : await IdList.read(options.ids);
  const sentences: Sentence[] = [];
  const skipped: SkippedSentence[] = [];
  const summaries: CorpusSource[] = [];
  const warnings: string[] = [];
  let morphemes = 0;

  function count(place: Place): void {
    if (sentences.length + skipped.length >= LIMITS.corpusSentences)
      throw pastLimit('corpusSentences', place);
  }

  function skip({ file, line }: Place, reason: string): void {
    if (options.strict)
      throw new KakariError(reason, 'Mend the sentence, or drop --strict to skip it', { file, line });
    count({ file, line });
    skipped.push({ file, line, reason });
  }

  function add(sentence: Sentence): void {
    const reason = treeFault(sentence);
    if (reason) return skip(sentence, reason);
    count(sentence);
    if ((morphemes += sentence.morphemes.length) > LIMITS.corpusMorphemes)
      throw pastLimit('corpusMorphemes', sentence);
    if (sentences.length > 0 && sentence.tagSet !== sentences[0].tagSet)
      throw mixedTagSets(sentences[0], sentence);
    sentences.push(inNormalForms(sentence));
  }

  const excused = (firstSkipped: number): boolean => !!options.mayBeUnusable && skipped.length > firstSkipped;
  const onFault = (fault: SentenceFault): void => skip(fault, fault.reason);
  const onNote = onceEach((message) => warnings.push(message));
  for (const source of sources) {
    const [firstKept, firstSkipped] = [sentences.length, skipped.length];
    for await (const batch of readSource(source, {
      encoding: options.encoding,
      list,
      annotated: true,
      onFault,
      onNote,
    })) {
      batch.forEach(add);
    }
    const kept = sentences.slice(firstKept);
    const name = source === '-' ? 'stdin' : basename(resolve(source));
    if (kept.length > 0) summaries.push({ name, digest: digestOf(kept), sentences: kept.length });
    else if (!list && !excused(firstSkipped)) throw nothingUsable(source, skipped.slice(firstSkipped));
  }
  if (list) {
    list.refuseIfUnused(sources.map(nameOf));
    if (sentences.length === 0 && !excused(0)) throw nothingUsable(options.ids!, skipped);
    const missing = list.missing();
    const unused = sources.length - summaries.length;
    if (missing.length > 0)
      warnings.push(`${missing.length} of the ids in ${options.ids} were not found, such as ${missing[0]}`);
    if (unused > 0)
      warnings.push(`${unused} of the ${sources.length} sources hold no document listed in ${options.ids}`);
  }
  // A reader reports unreadable sentences as it meets them, ahead of the batch that they lie in.
  const files = [...new Set(skipped.map(({ file }) => file))];
  const order = new Map(files.map((file, index) => [file, index]));
  skipped.sort((a, b) => order.get(a.file)! - order.get(b.file)! || a.line! - b.line!);
  const tagSet = sentences[0]?.tagSet ?? 'juman';
  return withUserDictionary(
    { sentences, tagSet, skipped, sources: summaries, warnings },
    options.userDictionary,
  );
}
