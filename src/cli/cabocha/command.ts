/* A stand-in for `cabocha`, with its options. docs/cabocha.md describes it. */
import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { checkWritable, packageFile, writeWhole } from '../../base/files.js';
import { readSentences } from '../../formats/io/reading/read-sentences.js';
import { loadStarterModel, type Model } from '../../model/model.js';
import { withEncoder } from '../../model/encoder-linker.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { NO_HEAD, type Sentence, type TagSet } from '../../sentence/sentence.js';
import { TAG_SET_NAMES } from '../../sentence/tag-sets.js';
import { withSpacesApart } from '../../sentence/trim.js';
import { readOptionsOf } from '../options/input.js';
import { note } from '../output.js';
import { installAsCabocha } from './install.js';
import { LAYER, layoutOf } from './layouts.js';
import { addRefusals, refuseCompiledDictionary } from './refusals.js';

interface Flags {
  readonly outputFormat: string;
  readonly inputLayer: string;
  readonly outputLayer: string;
  readonly parserModel?: string;
  readonly posset?: string;
  readonly mecabUserdic?: string;
  readonly output?: string;
  readonly install?: string;
}

const POSSETS: Record<string, TagSet> = { IPA: 'ipadic', JUMAN: 'juman', UNIDIC: 'unidic' };

/** Makes `command` the stand-in. `openModel` is given the value of `-m`. */
export function defineStandIn(command: Command, openModel: (name: string) => Promise<Model>): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const digit = (flags: string, description: string, digits: string, initial: string): Option =>
    new Option(flags, description).choices([...digits]).default(initial);
  return addRefusals(command)
    .description("parse with CaboCha's options and layouts")
    .argument('[file...]', 'input files (default: stdin)')
    .addOption(digit('-f, --output-format <type>', 'tree, lattice, both, XML or CoNLL', '01234', '0'))
    .addOption(
      digit('-I, --input-layer <layer>', 'a sentence a line, morphemes, bunsetsu or features', '0123', '0'),
    )
    .addOption(digit('-O, --output-layer <layer>', 'morphemes, bunsetsu, features or links', '1234', '4'))
    .option('-m, --parser-model <model>', 'a Kakari model (default: the starter model)')
    .option('-P, --posset <name>', "IPA, JUMAN or UNIDIC: it must be the model's")
    .option('-u, --mecab-userdic <file>', 'a user dictionary, as CSV')
    .option('-o, --output <file>', 'the output file (default: stdout)')
    .option('--install <folder>', 'write a program named cabocha into the folder, which runs this one')
    .version(`cabocha stand-in of Kakari ${version}`, '-v, --version')
    .action(async (files: string[], flags: Flags) => {
      if (flags.install !== undefined) {
        const path = await installAsCabocha(flags.install, command.parent ? [command.name()] : []);
        return note(`Wrote ${path}. It answers to "cabocha" where its folder comes first on PATH.`);
      }
      const { parserModel: name, mecabUserdic: words, output = '-' } = flags;
      if (output !== '-') await checkWritable(output, [...files, name ?? '', words ?? '']);
      if (words !== undefined) await refuseCompiledDictionary(words);
      const model = await (name === undefined ? loadStarterModel() : openModel(name));
      const text = analyse(files.length > 0 ? files : ['-'], model, flags);
      await (output === '-' ? pipeline(text, process.stdout, { end: false }) : writeWhole(output, text));
    });
}

function checkPosset(posset: string, { tagSet }: Model): void {
  if (POSSETS[posset.toUpperCase()] === tagSet) return;
  throw new KakariError(
    `-P is ${posset}, but the model was trained on ${TAG_SET_NAMES[tagSet]} tags`,
    'Leave -P out, or give a model for those tags with -m',
  );
}

/** The sentence as CaboCha would read it at this layer. MeCab makes no morpheme of a narrow space. */
function atLayer(sentence: Sentence, layer: number): Sentence {
  if (layer >= LAYER.bunsetsu) return sentence;
  const morphemes = withSpacesApart(sentence).morphemes.filter(
    ({ surface }) => layer > LAYER.text || /[^ \t\v]/.test(surface),
  );
  return { ...sentence, morphemes, bunsetsu: [] };
}

/** Every link is plain. Short of the last layer there are none but the input's. */
function upTo(layer: number, parsed: Sentence, input: Sentence): Sentence {
  const bunsetsu = parsed.bunsetsu.map((each, index) => ({
    ...each,
    type: 'D' as const,
    ...(layer < LAYER.links && { head: input.bunsetsu[index]?.head ?? NO_HEAD, confidence: 0 }),
  }));
  return { ...parsed, bunsetsu };
}

/** Answers each piece of input as it arrives, since programs write a line and wait for its EOS. */
async function* analyse(files: readonly string[], model: Model, flags: Flags): AsyncGenerator<string> {
  const [from, to] = [Number(flags.inputLayer), Number(flags.outputLayer)];
  const needsModel = to === LAYER.links || (to > LAYER.morphemes && from < LAYER.bunsetsu);
  if (needsModel && flags.posset !== undefined) checkPosset(flags.posset, model);
  const input = from === LAYER.text ? 'text' : 'cabocha';
  const options = await readOptionsOf({ input, split: 'lines', userDictionary: flags.mecabUserdic }, model);
  const layout = layoutOf(Number(flags.outputFormat), to);
  const parser = new SentenceParser(model, await withEncoder(model, {}));
  for await (const batch of readSentences(files, options)) {
    const inputs = batch.map((sentence) => atLayer(sentence, from));
    const parsed = needsModel ? parser.parseSentences(inputs) : inputs;
    yield parsed.map((sentence, index) => layout(upTo(to, sentence, inputs[index]))).join('');
  }
  parser.close();
}
