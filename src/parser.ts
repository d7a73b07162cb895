/* `kakari/parser`: parsing alone. It loads neither tfjs nor BullMQ. */
import type { OnDownload } from './download/progress.js';
import { loadStarterModel, type Model } from './model/model.js';
import { Parser, type ParserOptions } from './model/parser.js';
import { loadFileOrShipped } from './model/shipped.js';

export { KakariError } from './base/errors.js';
export type { Parser, ParserOptions };
export type { JsonBunsetsu, JsonMorpheme, JsonSentence } from './formats/json/writer.js';
export type { UserDictionary } from './text/dictionary/user-dictionary.js';
export { clausesOf, type Clause, type ClauseKind } from './syntax/clauses.js';
export { lineBreaksOf } from './syntax/line-breaks.js';
export { dependentsOf, pathToRoot } from './syntax/navigation.js';
export { phraseOf, phrasesOf, type Phrase, type TextSpan } from './syntax/phrases.js';
export { predicatesOf, type Argument, type Predicate } from './syntax/predicates.js';

const warn: OnDownload = ({ note }) => note && console.error(`kakari: ${note}.`);

/**
 * Opens a model file, a model in memory, or `'large'`. With none, the starter model. That and the large model take
 * raw text. A download of the large model's encoder is announced on stderr, unless `onDownload` is given.
 */
export async function loadParser(model?: string | Model, options: ParserOptions = {}): Promise<Parser> {
  if (model === 'large') options = { onDownload: warn, ...options };
  if (typeof model === 'string') return Parser.open(await loadFileOrShipped(model), options);
  return Parser.open(model ?? (await loadStarterModel()), options);
}
