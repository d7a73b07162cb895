import { Option, type Command } from 'commander';
import { checkExport, EXPORT_TARGETS, exportModel, type ExportTarget } from '../../export/export.js';
import type { Change } from '../../export/target.js';
import type { CorpusOptions } from '../../treebank/read-corpus.js';
import { addModelOptions, openModel, type ModelFlags } from '../open-model.js';
import { collect, openCorpus } from '../options/common.js';
import { note, report } from '../output.js';

interface Flags extends CorpusOptions, ModelFlags {
  readonly to: ExportTarget;
  readonly output: string;
  readonly examples?: string[];
  readonly dev?: string[];
  readonly json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('export')
    .description('write a model for another program to run')
    .argument('<model>', 'a model file, or a name in the store')
    .addOption(new Option('--to <target>', 'the program').choices(EXPORT_TARGETS).makeOptionMandatory())
    .requiredOption('-o, --output <path>', 'the file to write; for jdepp, a folder')
    .option(
      '--examples <corpus>',
      "libsvm, tinysvm: write this treebank's examples too; may be repeated",
      collect,
    )
    .option(
      '--dev <corpus>',
      'compiled: measure the change in accuracy on this treebank; may be repeated',
      collect,
    )
    .option('--encoding <name>', 'the encoding of those treebanks (default: detected)');
  addModelOptions(command).option('--json', 'print the files and commands as JSON').action(run);
}

async function run(name: string, flags: Flags): Promise<void> {
  const { to, output } = flags;
  const model = await openModel(name, flags);
  checkExport(model.settings, to);
  const examples = flags.examples && (await openCorpus(flags.examples, flags)).sentences;
  const exported = await exportModel(model, to, output, {
    examples,
    dev: flags.dev && (await openCorpus(flags.dev, flags)),
    inputs: [name, ...(flags.examples ?? []), ...(flags.dev ?? [])],
  });
  for (const warning of exported.warnings) note(`Warning: ${warning}`);
  const list = (lines: readonly string[]): string => lines.map((line) => `  ${line}\n`).join('');
  report(
    exported,
    flags.json,
    ({ files, commands, change }) =>
      `${change ? describe(change) : ''}Wrote:\n${list(files)}Run it with:\n${list(commands)}`,
  );
}

function describe({ decisions, accuracy }: Change): string {
  if (!accuracy) {
    return `Compiling changed ${decisions.toFixed(2)}% of held-out decisions. --dev CORPUS measures the change in accuracy.\n`;
  }
  const [exact, compiled] = [accuracy.exact.accuracy, accuracy.compiled.accuracy];
  const change = `${compiled >= exact ? '+' : ''}${(compiled - exact).toFixed(2)}`;
  return `Dependency accuracy: exact ${exact.toFixed(2)}, compiled ${compiled.toFixed(2)} (${change}).\n`;
}
