/* The process in which the server parses text, reads uploads and writes exports. */
import { answerParent } from '../../../workers/child-process.js';
import { leaveDownloadsToParent, NotCachedError } from '../../encoder/revision.js';
import type { LacksEncoder } from './encoder-downloads.js';
import { TaskRunner, type TaskRequest } from './tasks.js';

// A task is killed at its time limit, and a download must outlast that.
leaveDownloadsToParent();

function asLack(error: unknown): LacksEncoder {
  if (error instanceof NotCachedError && error.record) return { lacksEncoder: error.record };
  throw error;
}

const runner = new TaskRunner();
answerParent<TaskRequest, never>((request) => runner.answer(request).catch(asLack));
