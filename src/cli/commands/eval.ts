import { Option, type Command } from 'commander';
import { evaluate, STARTING_POINTS, type EvaluateOptions } from '../../evaluation/evaluate.js';
import { formatScores } from '../../evaluation/report.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, addThreadsOption, number, openCorpus } from '../options.js';
import { report } from '../output.js';

interface Flags extends CorpusOptions, EvaluateOptions, ModelFlags {
  readonly model: string;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('eval')
    .description('score a model on treebanks')
    .requiredOption('-m, --model <model>', 'a model file, or a name in the store')
    .addOption(
      new Option('--from <level>', 'what the parser is given').choices(STARTING_POINTS).default('bunsetsu'),
    )
    .option('--beam <k>', "partial trees to keep (default: the model's)", number);
  for (const add of [addThreadsOption, addCorpusOptions, addModelOptions]) add(command);
  command.option('--json', 'print the scores as JSON').action(async (sources: string[], flags: Flags) => {
    const model = await openModel(flags.model, flags);
    const scores = await evaluate(model, await openCorpus(sources, flags), flags);
    report(scores, flags.json, () =>
      formatScores(scores, { chunked: flags.from !== 'bunsetsu', breakdown: true }),
    );
  });
}
