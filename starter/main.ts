/* `npm run starter`: rebuilds the large model and the starter from their sources. */
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { checkWritable } from '../src/base/files.js';
import { wholeNumber } from '../src/cli/options/common.js';
import { fail, note } from '../src/cli/output.js';
import { downloading } from '../src/cli/progress-bar.js';
import { locateEncoder } from '../src/encoder/hub.js';
import { withPieces } from '../src/features/numbering/value-pieces.js';
import { mapDictionaries, saveModel, type Model } from '../src/model/model.js';
import { loadFileOrShipped, shippedFile } from '../src/model/shipped.js';
import { Cache } from './cache.js';
import { scorePart } from './everyday.js';
import { checkTeacher } from './label.js';
import { readMaterials } from './materials.js';
import { Recipe } from './recipe.js';
import { fetchMissing, findSources, SOURCE_NAMES, type Sources } from './sources.js';

const ENCODER = 'FacebookAI/xlm-roberta-base@e73636d4f797dec63c3081bb6ed5c7b0bb3f2089';

interface Flags {
  readonly output: string;
  readonly large: string;
  readonly seed: number;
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

async function save(model: Model, path: string): Promise<Model> {
  const stored = mapDictionaries(model, withPieces);
  await saveModel(stored, path);
  note(`Wrote ${path}.`);
  return stored;
}

async function run(folder: string, flags: Flags): Promise<void> {
  let teacher = flags.teacher === undefined ? undefined : await loadFileOrShipped(flags.teacher);
  if (teacher) checkTeacher(teacher, flags.teacher);
  const outputs = teacher || !flags.encoder ? [flags.output] : [flags.output, flags.large];
  for (const output of outputs) await checkWritable(output);
  await downloading((shown) => fetchMissing(folder, flags.from ?? {}, note, shown));
  const sources = findSources(folder);
  for (const output of outputs) await checkWritable(output, Object.values(sources));
  const cache = new Cache(flags.work ?? join(folder, 'starter'), note);
  const recipe = new Recipe(await readMaterials(sources, cache), cache);
  if (!teacher && flags.encoder) {
    const { encoder } = flags;
    await downloading((shown) => locateEncoder(encoder, shown));
    teacher = await save(await recipe.teacher(encoder), flags.large);
  }
  const model = await save(
    await recipe.starter(teacher ?? (await recipe.teacher()), flags.seed),
    flags.output,
  );
  const check = await scorePart(model, 'check');
  const score = await scorePart(model, 'score');
  console.log(`check.txt: ${check.cutRight} of ${check.sentences} sentences cut right`);
  console.log(
    `score.txt: ${score.cutRight} of ${score.sentences} sentences cut right, link F1 ${score.linkF1.toFixed(2)}`,
  );
}

await new Command('npm run starter --')
  .argument('[folder]', 'where the treebanks and the text are, or are fetched to', 'corpora')
  .option('-o, --output <file>', 'where to write the starter', shippedFile('starter'))
  .option('--large <file>', 'where to write the large model', shippedFile('large'))
  .option('--seed <n>', "the starter's seed", wholeNumber(0), 1)
  .option('--work <folder>', "where each stage's result is kept (default: starter, in the sources' folder)")
  .option('--teacher <model>', 'label the text with this model, such as large, and build no large model')
  .option('--encoder <name>', "the large model's encoder", ENCODER)
  .option('--no-encoder', 'label the text with a quick teacher, and build no large model')
  .option('--from <name=archive>', "the URL or path of a copy of a source's .tar.gz; repeatable", addCopy)
  .action(run)
  .parseAsync()
  .catch(fail);
