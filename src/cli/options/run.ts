/* The options that say what a run does, for the commands that run one here and those that submit one. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { checkWritable, writeWhole } from '../../base/files.js';
import type { EngineOptions } from '../../engines/choose.js';
import { GRID_KEYS, type RunDefinition, type Grid } from '../../runs/definition.js';
import { formatParses, PARSE_FORMATS, type ParsesFormat } from '../../runs/parses.js';
import { resultsCsv, type RunResults } from '../../runs/result-tables.js';
import type { Corpus } from '../../treebank/corpus.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import type { Sentence } from '../../sentence/sentence.js';
import { addModelOptions, type ModelFlags } from '../open-model.js';
import { addCorpusOptions, collect, number, openCorpus } from './common.js';
import { addEngineOptions, addTrainOptions, trainOptionsOf } from './train.js';
import { addTrainingHelp } from './training-help.js';

/** Where a run's results are written. */
export interface ResultFlags {
  readonly output?: string;
  readonly csv?: string;
  readonly parses?: string;
  readonly parsesFormat?: ParsesFormat;
  readonly json?: boolean;
}

export interface RunFlags extends CorpusOptions, EngineOptions, ModelFlags, ResultFlags {
  readonly dev?: string[];
  readonly from?: string;
  readonly labels?: string[];
  readonly folds?: number;
  readonly grid?: Grid;
  readonly final?: boolean;
  readonly curves?: boolean;
  readonly publish?: string;
  readonly tag?: string[];
}

export const RUN_HELP: Record<RunDefinition['kind'], string> = {
  train: 'train a parser on treebanks',
  cv: 'cross-validate: score training options on folds split by document',
  sweep: 'rank a grid of training options, and publish the winner',
};

/** `cost=1e-5,1e-4` */
function axis(text: string, grid: Record<string, unknown[]> = {}): Record<string, unknown[]> {
  const [, key, list] = /^([^=]*)=(.+)$/.exec(text) ?? [];
  if (!(GRID_KEYS as readonly string[]).includes(key)) {
    throw new InvalidArgumentError(`Give KEY=VALUE,VALUE with one of the keys ${GRID_KEYS.join(', ')}.`);
  }
  const values = list
    .split(',')
    .map((value) => (key === 'algorithm' || key === 'features' ? value.trim() : number(value)));
  return { ...grid, [key]: [...(grid[key] ?? []), ...values] };
}

export function addResultOptions(command: Command, kind?: RunDefinition['kind']): Command {
  if (kind) command.option('-o, --output <model>', 'write the model to this file');
  else command.option('-o, --output <file>', "write the model, or a labelling's sentences, to this file");
  if (kind !== 'train') command.option('--csv <file>', 'write the table to this file');
  if (kind === 'cv' || kind === undefined) {
    const format = new Option(
      '--parses-format <format>',
      'their format, by default knp for JUMAN tags and else cabocha',
    );
    command.option('--parses <file>', "write each sentence's out-of-fold parse to this file");
    command.addOption(format.choices(PARSE_FORMATS));
  }
  return command.option('--json', 'print the result as JSON');
}

export function addRunOptions(command: Command, kind: RunDefinition['kind']): Command {
  if (kind === 'cv') {
    command
      .option('--folds <k>', 'how many folds (default: 5)', number)
      .option('--final', 'end by training a model on all the data');
  }
  if (kind === 'sweep') {
    command
      .option('--grid <key=values>', `values to try, of ${GRID_KEYS.join(', ')}; may be repeated`, axis)
      .option('--folds <k>', 'score each combination by this many folds', number)
      .option('--no-final', 'only rank them: train no model from the winner');
  }
  command
    .option('--dev <corpus>', 'score on this treebank; may be repeated', collect)
    .option('--from <model>', 'start from this model')
    .option('--publish <name>', 'publish the model to the store under this name')
    .option('--tag <tag>', 'move this tag to the published version; may be repeated', collect);
  addResultOptions(command, kind);
  for (const add of [addTrainOptions, addEngineOptions, addCorpusOptions, addModelOptions]) add(command);
  return addTrainingHelp(command, kind);
}

export function definitionOf(kind: RunDefinition['kind'], flags: RunFlags, command: Command): RunDefinition {
  const { folds, grid, curves, output, publish, tag } = flags;
  const wantsModel = output !== undefined || publish !== undefined || tag !== undefined;
  if (wantsModel && flags.final === false)
    command.error('error: --no-final gives no model to write, publish or tag');
  const final = wantsModel || flags.final;
  return {
    kind,
    options: trainOptionsOf(command),
    folds,
    grid,
    final,
    curves,
    parses: flags.parses !== undefined,
  };
}

export function openDev({ dev, encoding, strict }: RunFlags): Promise<Corpus> | undefined {
  return dev && openCorpus(dev, { encoding, strict });
}

export async function checkOutputs(
  { output, csv, parses }: ResultFlags,
  inputs: readonly string[] = [],
): Promise<void> {
  for (const path of [output, csv, parses]) if (path !== undefined) await checkWritable(path, inputs);
}

export async function writeResults(
  flags: ResultFlags,
  results: RunResults,
  parses?: readonly Sentence[],
): Promise<void> {
  if (flags.csv !== undefined) await writeWhole(flags.csv, resultsCsv(results));
  if (flags.parses === undefined || !parses) return;
  await writeWhole(flags.parses, formatParses(parses, flags.parsesFormat));
}
