/* The process in which the server parses text, reads uploads and writes exports. */
import { answerParent } from '../src/service/child.js';
import { Clerk, type ClerkRequest } from '../src/service/http/clerk.js';

const clerk = new Clerk();
answerParent<ClerkRequest, never>((request) => clerk.answer(request));
