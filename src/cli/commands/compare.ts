import { Option, type Command } from 'commander';
import { compareModels, type NamedModel } from '../../evaluation/compare.js';
import { formatComparison } from '../../evaluation/comparison-report.js';
import { STARTING_POINTS, type EvaluateOptions } from '../../evaluation/evaluate.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, addThreadsOption, collect, openCorpus, wholeNumber } from '../options/common.js';
import { report } from '../output.js';

interface Flags extends CorpusOptions, EvaluateOptions, ModelFlags {
  readonly model: string[];
  readonly show: number;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('score models side by side, test their differences, and show where they disagree')
    .requiredOption('-m, --model <model>', 'a model file, or a name in the store; give two or more', collect)
    .addOption(
      new Option('--from <level>', 'what the parsers are given').choices(STARTING_POINTS).default('bunsetsu'),
    )
    .option('--show <n>', 'how many of the sentences that differ to print', wholeNumber(0), 10);
  for (const add of [addThreadsOption, addCorpusOptions, addModelOptions]) add(command);
  command.option('--json', 'print the comparison as JSON, with every sentence that differs').action(compare);
}

async function compare(sources: string[], flags: Flags): Promise<void> {
  const models: NamedModel[] = [];
  for (const name of flags.model) models.push({ name, model: await openModel(name, flags) });
  const comparison = await compareModels(models, await openCorpus(sources, flags), flags);
  report(comparison, flags.json, () => formatComparison(comparison, flags.show));
}
