/* Text that a teacher has labelled, for a student to learn from beside the treebank (Hinton et al. 2015). */
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { IntList } from '../base/int-list.js';
import type { Question } from '../features/feature-set.js';
import { withEncoder, type EncoderUse } from '../model/encoder-linker.js';
import { encodeModel, type Model } from '../model/model.js';
import { SentenceParser } from '../model/sentence-parser.js';
import { NO_HEAD, type Bunsetsu, type Sentence, type TagSet } from '../sentence/sentence.js';
import { CERTAIN } from '../sparse/rows.js';
import type { UnlabelledText } from '../treebank/unlabelled.js';

export interface Teaching {
  /** Absent where the labels come from files. */
  readonly teacher?: Model;
  /** What the student's record calls it. */
  readonly name?: string;
  readonly text: UnlabelledText;
  /** Its trees, packed, where they have been made already. */
  readonly labels?: Int32Array;
}

/** What a student keeps of who taught it. */
export function provenanceOf({ teacher, name, text }: Teaching): Pick<Model, 'teacher' | 'labels'> {
  if (!teacher) return { labels: text.sources };
  const { settings, corpora } = teacher;
  const record = {
    ...(name !== undefined && { name }),
    digest: hexDigest(encodeModel(teacher)),
    settings,
    corpora,
    ...(teacher.teacher && { teacher: teacher.teacher }),
    ...(teacher.labels && { labels: teacher.labels }),
    texts: text.sources,
  };
  return { teacher: record };
}

export function tagSetOf({ teacher, text }: Teaching): TagSet | undefined {
  return (teacher ?? text.sentences.at(0))?.tagSet;
}

/** A bunsetsu's end, head, runner-up and confidence. A million trees as objects would take a gigabyte. */
const FIELDS = 4;
/** Few enough that the slowest teacher lets a signal in every few seconds. */
const BATCH = 1000;

export function packTree({ bunsetsu }: Sentence, fields: IntList): void {
  for (const { end, head, runnerUp = NO_HEAD, confidence = 1 } of bunsetsu)
    for (const field of [end, head, runnerUp, Math.round(confidence * CERTAIN)]) fields.push(field);
}

/** The teacher's trees, packed. */
export class Labels {
  private readonly fields = new IntList();
  /** Where each sentence's fields end. */
  private readonly ends = new IntList();

  /** `saved` is what `packed` was at some time. `carry` brings a sentence to the student's morphemes. */
  constructor(
    private readonly sentences: readonly Sentence[],
    saved: ArrayLike<number> = [],
    private readonly carry = (sentence: Sentence): Sentence => sentence,
  ) {
    for (let at = 0; at < saved.length; at++) this.fields.push(saved[at]);
    for (let at = 0; at < saved.length; at += FIELDS)
      if (saved[at + 1] === NO_HEAD) this.ends.push(at + FIELDS);
  }

  get count(): number {
    return this.ends.length;
  }

  get packed(): Int32Array {
    return this.fields.view();
  }

  /** Labels the sentences that have no tree yet. */
  async complete(teacher: Model, use: EncoderUse, pause: () => Promise<void>): Promise<void> {
    const parser = new SentenceParser(teacher, await withEncoder(teacher, { ...use, runnersUp: true }));
    try {
      while (this.count < this.sentences.length) {
        for (const tree of parser.parseSentences(this.sentences.slice(this.count, this.count + BATCH))) {
          packTree(tree, this.fields);
          this.ends.push(this.fields.length);
        }
        await pause();
      }
    } catch (error) {
      if (error instanceof KakariError) error.message = `with the teacher: ${error.message}`;
      throw error;
    } finally {
      parser.close();
    }
  }

  /** A sentence with its tree. */
  at(index: number): Sentence {
    const [{ items }, ends] = [this.fields, this.ends.items];
    const bunsetsu: Bunsetsu[] = [];
    for (
      let at = index === 0 ? 0 : ends[index - 1], start = 0;
      at < ends[index];
      start = items[at], at += FIELDS
    ) {
      const confidence = items[at + 3] / CERTAIN;
      bunsetsu.push({
        start,
        end: items[at],
        head: items[at + 1],
        type: 'D',
        runnerUp: items[at + 2],
        confidence,
      });
    }
    return this.carry({ ...this.sentences[index], bunsetsu });
  }

  *every(step: number, first = 0): Generator<Sentence> {
    for (let index = first; index < this.count; index += step) yield this.at(index);
  }
}

/** Of the doubt about a link, the share that goes to each head but the runner-up. */
const OUTSIDER = 0.05;

/** The teacher's probability that its own answer to a question about links is right. */
export function certaintyOf({ bunsetsu }: Sentence, { dependent, candidate, rival }: Question): number {
  const { head, runnerUp = NO_HEAD, confidence = 1 } = bunsetsu[dependent];
  if (rival === undefined && candidate === head) return confidence;
  const loser = candidate === head ? rival : candidate;
  const doubt = (1 - confidence) * (loser === runnerUp ? 1 : OUTSIDER);
  return rival === undefined ? 1 - doubt : confidence / (confidence + doubt);
}
