/* `npm run starter`: rebuilds the starter model from its sources. */
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { checkWritable, packageFile } from '../src/base/files.js';
import { fail, note } from '../src/cli/output.js';
import { downloading } from '../src/cli/progress-bar.js';
import { withPieces } from '../src/features/numbering/value-pieces.js';
import { loadModel, mapDictionaries, saveModel } from '../src/model/model.js';
import { Cache } from './cache.js';
import { scorePart } from './everyday.js';
import { checkTeacher } from './label.js';
import { Recipe } from './recipe.js';
import { fetchMissing, findSources, SOURCE_NAMES, type Sources } from './sources.js';

const ENCODER = 'FacebookAI/xlm-roberta-base@e73636d4f797dec63c3081bb6ed5c7b0bb3f2089';

interface Flags {
  readonly output: string;
  readonly work?: string;
  readonly teacher?: string;
  readonly encoder: string | false;
  readonly from?: Partial<Sources>;
}

function addCopy(text: string, copies?: Partial<Sources>): Partial<Sources> {
  const name = SOURCE_NAMES.find((each) => text.startsWith(`${each}=`) && text !== `${each}=`);
  if (name) return { ...copies, [name]: text.slice(name.length + 1) };
  throw new InvalidArgumentError(`Give NAME=ARCHIVE, where NAME is one of ${SOURCE_NAMES.join(', ')}.`);
}

async function run(folder: string, flags: Flags): Promise<void> {
  const teacher = flags.teacher === undefined ? undefined : await loadModel(flags.teacher);
  if (teacher) checkTeacher(teacher, flags.teacher);
  await checkWritable(flags.output);
  await downloading((shown) => fetchMissing(folder, flags.from ?? {}, note, shown));
  const sources = findSources(folder);
  await checkWritable(flags.output, Object.values(sources));
  const recipe = await Recipe.open(sources, new Cache(flags.work ?? join(folder, 'starter'), note));
  const model = mapDictionaries(
    await recipe.build({ teacher, encoder: flags.encoder || undefined }),
    withPieces,
  );
  await saveModel(model, flags.output);
  note(`Wrote ${flags.output}.`);
  const check = await scorePart(model, 'check');
  const score = await scorePart(model, 'score');
  console.log(`check.txt: ${check.cutRight} of ${check.sentences} sentences cut right`);
  console.log(
    `score.txt: ${score.cutRight} of ${score.sentences} sentences cut right, link F1 ${score.linkF1.toFixed(2)}`,
  );
}

await new Command('npm run starter --')
  .argument('[folder]', 'where the treebanks and the text are, or are fetched to', 'corpora')
  .option('-o, --output <file>', 'the model to write', packageFile('models/starter.kakari'))
  .option('--work <folder>', "where each stage's result is kept (default: starter, in the sources' folder)")
  .option('--teacher <model>', 'a model for raw text to label the text with (default: one is trained)')
  .option('--encoder <name>', 'the encoder that helps to label long sentences', ENCODER)
  .option('--no-encoder', 'label them with the teacher alone, which is much quicker')
  .option('--from <name=archive>', "the URL or path of a copy of a source's .tar.gz; repeatable", addCopy)
  .action(run)
  .parseAsync()
  .catch(fail);
