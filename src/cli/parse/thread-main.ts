/* A helper thread of `kakari parse`. It says that it is ready, then answers each part that it is sent, in turn. */
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import type { Model } from '../../model/model.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { tryPart, type Task } from './part.js';

const { model, task } = workerData as { model: Model; task: Task };
const { beam, probabilities } = task.options;
const parser = new SentenceParser(model, { threads: 1, beam, runnersUp: probabilities });
parentPort!.postMessage(null);
for await (const [part] of on(parentPort!, 'message'))
  parentPort!.postMessage(await tryPart(parser, task, part));
