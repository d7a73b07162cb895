/* The work of one shard: reading it, parsing it and writing its part of the output, all as one stream. */
import { setImmediate } from 'node:timers/promises';
import type { OnDownload } from '../../download/progress.js';
import { onceEach } from '../../formats/io/reading/read-sentences.js';
import { withEncoder } from '../../model/encoder-linker.js';
import { parseStream } from '../../model/parse-stream.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { Store } from '../../store/store.js';
import type { UserDictionary } from '../../text/dictionary/user-dictionary.js';
import type { RunSpec } from '../spec.js';
import { readingOf } from './options.js';
import { writePart, type LabelPart } from './output.js';
import { readShard, type Shard } from './shards.js';

export interface LabelContext {
  readonly store: Store;
  readonly threads?: number;
  readonly signal: AbortSignal;
  /** Keeps the shard's part of the output, whole or not at all. */
  save(content: AsyncIterable<Uint8Array>): Promise<void>;
  onProgress(done: number): void;
  readonly onDownload?: OnDownload;
}

export class Labeller {
  /** The last shard's, since the next is usually of the same run. */
  private loaded?: { run: string; parser: SentenceParser; userDictionary?: UserDictionary };

  async label(
    { id, spec }: { id: string; spec: RunSpec },
    shard: Shard,
    context: LabelContext,
  ): Promise<LabelPart> {
    const { store, threads, signal, onDownload } = context;
    const { parse = {} } = spec;
    if (this.loaded?.run !== id) {
      this.close();
      const userDictionary =
        parse.userDictionary === undefined
          ? undefined
          : await store.texts.userDictionary(parse.userDictionary);
      const model = await store.models.load(spec.model!);
      const options = { threads, beam: parse.beam, runnersUp: parse.probabilities, onDownload };
      const parser = new SentenceParser(model, await withEncoder(model, options));
      this.loaded = { run: id, parser, userDictionary };
    }
    const { parser, userDictionary } = this.loaded;
    const notes: string[] = [];
    const onNote = onceEach((note) => notes.push(note));
    const reading = { ...readingOf(parse), model: parser.model, userDictionary, onNote };
    const batches = readShard(
      store.texts,
      await store.texts.find(spec.corpus),
      shard,
      reading,
      context.onProgress,
    );
    async function* trees(): AsyncGenerator<Sentence[]> {
      for await (const piece of parseStream(parser, batches, reading, parse)) {
        // Lets a request to stop in.
        await setImmediate();
        signal.throwIfAborted();
        yield piece;
      }
    }
    const { content, tally } = writePart(id, parse, trees());
    await context.save(content).catch((error: unknown) => {
      // It may hold the questions of a batch that broke off.
      this.close();
      throw error;
    });
    return { ...tally, notes };
  }

  close(): void {
    this.loaded?.parser.close();
    this.loaded = undefined;
  }
}
