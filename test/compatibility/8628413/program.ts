/* The types and uses that 8628413 added. `npm run typecheck` compiles this; nothing runs it. */
import * as kakari from '../../../src/index.js';

export type { ErrorAnalysis, StoredText, TeacherOptions, WrongLink } from '../../../src/index.js';
export type { Argument, Predicate, UserDictionary } from '../../../src/parser.js';

const userDictionary: kakari.UserDictionary = { text: '係り受け,名詞,カカリウケ\n' };
const parser = await kakari.loadParser(undefined, { userDictionary });
const [sentence] = parser.parse('猫が鳴く。', { split: 'lines', onNote: console.error });
export const path: number[] = [...kakari.dependentsOf(sentence, 1), ...kakari.pathToRoot(sentence, 0)];
export const predicates: kakari.Predicate[] = kakari.predicatesOf(sentence);
await parser.parseAnnotated('{"body":"猫。"}', { format: 'json', field: 'body', retokenize: true });

const teacher = await kakari.train('a.knp', { encoder: 'folder', retokenize: true, userDictionary });
const student: kakari.TrainOptions = { features: 'lean', learner: 'network', maxExamples: 1000 };
await kakari.train('a.knp', student, { teacher, unlabelled: ['a.txt'] });

const service = await kakari.openService();
export const text: kakari.StoredText = await service.store.texts.add('a.txt', { name: 'news' });
const { id } = await service.submit({ kind: 'label', corpus: { stored: 'news' }, parse: { output: 'json' } });
for await (const bytes of await service.labels(id)) process.stdout.write(bytes);
