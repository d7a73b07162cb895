/** What `--syntax` adds to JSON. It lies in the bunsetsu, where no field of a document can have the same name. */
import { grammarOf, type Parsed } from '../../syntax/bunsetsu-grammar.js';
import { clausesOf } from '../../syntax/clauses.js';
import { phrasesOf } from '../../syntax/phrases.js';
import { predicatesOf } from '../../syntax/predicates.js';
import { relationsOf } from '../../syntax/relations.js';

/** Each bunsetsu gains its `relation` and `phrase`, and its `predicate` and `clause` where it has them. */
export function withSyntax<T extends Parsed>(sentence: T): T {
  const relations = relationsOf(grammarOf(sentence), sentence.bunsetsu);
  const phrases = phrasesOf(sentence);
  const predicates = new Map(predicatesOf(sentence).map((each) => [each.index, each]));
  const clauses = new Map(clausesOf(sentence).map((each) => [each.index, each]));
  const bunsetsu = sentence.bunsetsu.map((each, index) => ({
    ...each,
    relation: relations[index],
    phrase: phrases[index],
    predicate: predicates.get(index),
    clause: clauses.get(index),
  }));
  return { ...sentence, bunsetsu };
}
