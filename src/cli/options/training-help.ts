/* The help of the commands that train: their options by purpose, then an example. */
import type { Command } from 'commander';
import type { RunDefinition } from '../../runs/definition.js';

const GROUPS = Object.entries({
  'Results:': 'output dev json csv parses parses-format keep-parses curves publish tag export',
  'Folds and grid:': 'folds grid final no-final',
  'Which model:': 'preset for retokenize user-dictionary encoder compile no-chunker link-types no-link-types',
  'What it learns from:': 'from labels teacher unlabelled size ids encoding strict',
  'Method:': 'algorithm features learner dynamic members shards beam',
  'Tuning:': 'degree cost units tolerance max-epochs max-examples seed',
  'Queue:': 'redis name wait priority at cron timezone gpu',
  'Hardware:': 'threads engine backend device-memory',
  'Other options:': 'store checkpoints help',
}).map(([heading, names]) => ({ heading, names: names.split(' ') }));

const EXAMPLES: Record<RunDefinition['kind'], string> = {
  train: 'train.knp --dev dev.knp --retokenize -o model.kakari',
  cv: 'train.knp --folds 5 --csv folds.csv',
  sweep: 'train.knp --dev dev.knp --grid degree=2,3 -o best.kakari',
};

export function addTrainingHelp(command: Command, kind: RunDefinition['kind']): Command {
  const example =
    command.parent?.name() === 'submit'
      ? `submit ${kind} ${EXAMPLES[kind]} --wait`
      : `${kind} ${EXAMPLES[kind]}`;
  return command.addHelpText('afterAll', `\nExample:\n  kakari ${example}`).configureHelp({
    groupItems(_, items) {
      const groups = GROUPS.map(({ heading, names }) => ({
        heading,
        members: names.flatMap((name) => items.filter((item) => item.name() === name)),
      }));
      const unlisted = items.filter((item) => !groups.some(({ members }) => members.includes(item)));
      groups.at(-1)!.members.unshift(...unlisted);
      return new Map(groups.map(({ heading, members }) => [heading, members]));
    },
  });
}
