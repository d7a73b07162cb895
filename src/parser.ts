/* `kakari/parser`: parsing alone. It loads neither tfjs nor BullMQ. */
import { loadModel, loadStarterModel, type Model } from './model/model.js';
import { Parser, type ParserOptions } from './model/parser.js';

export { KakariError } from './base/errors.js';
export type { Parser, ParserOptions };
export type { JsonBunsetsu, JsonMorpheme, JsonSentence } from './formats/json/writer.js';
export type { UserDictionary } from './text/dictionary/user-dictionary.js';
export { clausesOf, type Clause, type ClauseKind } from './syntax/clauses.js';
export { lineBreaksOf } from './syntax/line-breaks.js';
export { dependentsOf, pathToRoot } from './syntax/navigation.js';
export { phraseOf, phrasesOf, type Phrase, type TextSpan } from './syntax/phrases.js';
export { predicatesOf, type Argument, type Predicate } from './syntax/predicates.js';

/** Opens a model file, or a model in memory. With none, the starter model, which takes raw text. */
export async function loadParser(model?: string | Model, options: ParserOptions = {}): Promise<Parser> {
  if (typeof model === 'string') return Parser.open(await loadModel(model), options);
  return Parser.open(model ?? (await loadStarterModel()), options);
}
