/* The process in which the server parses text, reads uploads and writes exports. */
import { answerParent } from '../../../workers/child-process.js';
import { TaskRunner, type TaskRequest } from './tasks.js';

const runner = new TaskRunner();
answerParent<TaskRequest, never>((request) => runner.answer(request));
