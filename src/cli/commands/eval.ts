import { Option, type Command } from 'commander';
import { errorsOf, scoreWithIntervals } from '../../evaluation/errors.js';
import { parseCorpus, STARTING_POINTS, type EvaluateOptions } from '../../evaluation/evaluate.js';
import { formatErrors, formatScores } from '../../evaluation/report.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, addThreadsOption, number, openCorpus, wholeNumber } from '../options/common.js';
import { report } from '../output.js';

interface Flags extends CorpusOptions, EvaluateOptions, ModelFlags {
  readonly model: string;
  readonly errors?: boolean;
  readonly show?: number;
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
    .option('--beam <k>', "partial trees to keep (default: the model's)", number)
    .option('--errors', 'list the wrong links, the most confident first')
    .addOption(
      new Option('--show <n>', 'list only so many wrong links')
        .argParser(wholeNumber(1))
        .implies({ errors: true }),
    );
  for (const add of [addThreadsOption, addCorpusOptions, addModelOptions]) add(command);
  command.option('--json', 'print the scores as JSON').action(async (sources: string[], flags: Flags) => {
    const model = await openModel(flags.model, flags);
    const attempts = await parseCorpus(model, await openCorpus(sources, flags), flags);
    const { scores, intervals } = scoreWithIntervals(attempts, flags.from === 'morphemes');
    const errors = flags.errors ? errorsOf(attempts).slice(0, flags.show) : undefined;
    report({ ...scores, intervals, errors }, flags.json, () => {
      const tables = formatScores(scores, {
        chunked: flags.from !== 'bunsetsu',
        breakdown: !errors,
        intervals,
      });
      return errors?.length ? `${tables}\n${formatErrors(errors)}` : tables;
    });
  });
}
