/* The options of every command that trains. */
import { Option, type Command } from 'commander';
import { ALGORITHM_NAMES } from '../../parsers/algorithms.js';
import { LEARNERS } from '../../model/settings.js';
import { BACKENDS, ENGINES } from '../../engines/choose.js';
import {
  FEATURE_SET_NAMES,
  trainOptionsSchema,
  type TrainOptions,
  PRESET_NAMES,
  TARGET_NAMES,
} from '../../training/options/schema.js';
import { addThreadsOption, number } from './common.js';

const choice = (flags: string, help: string, choices: readonly string[]): Option =>
  new Option(flags, help).choices(choices);

/** `tournament,all-pairs:paper:2,tournament:wide:network` */
function members(text: string): unknown {
  return text.split(',').map((member) => {
    const [algorithm, features, kind] = member.split(':');
    if (kind === 'network') return { algorithm, features, learner: kind };
    return { algorithm, features, degree: kind === undefined ? undefined : number(kind) };
  });
}

export function addTrainOptions(command: Command): Command {
  return command
    .addOption(
      choice(
        '--preset <name>',
        "the quickest model, the most accurate, or one for a teacher's labels",
        PRESET_NAMES,
      ),
    )
    .addOption(choice('--for <parser>', 'a model that this parser can run once exported', TARGET_NAMES))
    .addOption(choice('--algorithm <name>', 'the parser, by default tournament', ALGORITHM_NAMES))
    .addOption(choice('--features <set>', 'the feature set, by default general', FEATURE_SET_NAMES))
    .addOption(choice('--learner <name>', 'what learns the links, by default svm', LEARNERS))
    .option('--encoder <name>', 'also read a pretrained encoder: a name on the Hugging Face Hub, or a folder')
    .option('--dynamic <kinds>', 'dynamic features: any of A,B,C,case, or none', (text) =>
      text === 'none' ? [] : text.split(','),
    )
    .option('--degree <d>', "the kernel's degree, 1 to 4 (default: 3; 2 for the online learners)", number)
    .option(
      '--cost <c>',
      "the SVM's C, or an online learner's step (default: set by the other options)",
      number,
    )
    .option(
      '--tolerance <t>',
      'stop at this mean violation of the margin (default: 0.2 for general features; else 0.1)',
      number,
    )
    .option(
      '--max-epochs <n>',
      'stop after this many epochs (default: each classifier has its own, 30 for an SVM)',
      number,
    )
    .option('--units <n>', "a preference network's hidden units, a multiple of 64 (default: 64)", number)
    .option('--beam <k>', 'partial trees kept while parsing (default: set by the algorithm)', number)
    .option('--labels <file...>', "also learn from a teacher's output, as parse --probabilities writes it")
    .option('--size <n>', 'train on this many sentences, drawn by the seed', number)
    .option(
      '--max-examples <n>',
      "sample an SVM's examples down to this many (default: past a million, 400·√examples)",
      number,
    )
    .option('--seed <n>', 'the same seed gives the same model (default: 1)', number)
    .option('--members <list>', "a committee's members, each ALGORITHM[:FEATURES[:DEGREE|network]]", members)
    .option('--shards <n>', "split the corpus this many ways among a committee's members", number)
    .option('--no-chunker', 'leave out the bunsetsu chunker')
    .option('--link-types', 'learn link types where a preset would leave them out')
    .option('--no-link-types', 'leave out the link types: every link is D')
    .option('--retokenize', 'carry the treebank over to the tokenizer, so that the model takes raw text')
    .option(
      '--user-dictionary <file>',
      'with --retokenize: more words for the tokenizer, which the model carries',
    )
    .option('--compile', 'compile the model for parsing speed');
}

export function addTeacherOptions(command: Command): Command {
  return command
    .option('--teacher <model>', 'also learn from what this model says of the unlabelled text')
    .option('--unlabelled <file...>', 'text or morphemes for the teacher to label');
}

export function addEngineOptions(command: Command): Command {
  return addThreadsOption(command)
    .addOption(choice('--engine <name>', 'auto takes a GPU if a trial shows it to be the quicker', ENGINES))
    .addOption(choice('--backend <name>', "the tensor engine's backend", BACKENDS))
    .option('--device-memory <MiB>', "the tensor engine's memory budget", number);
}

/** The training options that the user gave on the command line, and none of commander's defaults. */
export function trainOptionsOf(command: Command): TrainOptions {
  const given = Object.keys(trainOptionsSchema.shape).filter(
    (name) => command.getOptionValueSource(name) === 'cli',
  );
  return Object.fromEntries(given.map((name) => [name, command.getOptionValue(name)]));
}
