/** `kakari corpus`: counts, checks, converts and downloads treebanks. */
import { pipeline } from 'node:stream/promises';
import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import { describePlace } from '../../base/errors.js';
import { writeWhole } from '../../base/files.js';
import { convert } from '../../formats/io/convert.js';
import { readCorpus, type CorpusOptions } from '../../treebank/read-corpus.js';
import type { SkippedSentence } from '../../treebank/corpus.js';
import {
  describeTerms,
  PUBLIC_TREEBANKS,
  SPLITS,
  TREEBANK_NAMES,
  type Split,
  type TreebankName,
} from '../../treebank/fetch/catalogue.js';
import { tokenizerFor } from '../../formats/io/reading/read-sentences.js';
import { checkCorpus, corpusStats, type CorpusCheck, type CorpusStats } from '../../treebank/statistics.js';
import { TAG_SET_NAMES } from '../../sentence/tag-sets.js';
import { Retokenizer } from '../../treebank/retokenize.js';
import { OUTPUT_FORMATS, writerFor, type OutputFormat } from '../../formats/io/writing/output-formats.js';
import { addInputOptions, readOptionsOf, type InputFlags } from '../options/input.js';
import { addCorpusOptions, openCorpus } from '../options/common.js';
import { count, note, report } from '../output.js';
import { downloading } from '../progress-bar.js';

interface ReportFlags extends CorpusOptions {
  readonly json?: boolean;
}

interface ConvertFlags extends Pick<CorpusOptions, 'ids' | 'strict'>, InputFlags {
  readonly to: OutputFormat;
  readonly out?: string;
  readonly comments?: boolean;
  readonly retokenize?: boolean;
}

interface FetchFlags {
  readonly out: string;
  readonly splits?: Split[];
  readonly whole?: boolean;
  readonly from?: string;
  readonly terms?: boolean;
  readonly json?: boolean;
}

function describeStats(stats: CorpusStats): string {
  const { sentences, links } = stats;
  const mean = (total: number): string => `${(total / sentences).toFixed(1)} a sentence`;
  const share = (part: number): string => `${((100 * part) / (links || 1)).toFixed(1)}%`;
  const rows: [string, number | string, string?][] = [
    ['tag set', TAG_SET_NAMES[stats.tagSet]],
    ['documents', stats.documents],
    ['sentences', sentences],
    ['  with crossing links', stats.sentencesWithCrossingLinks],
    ['skipped sentences', stats.skipped],
    ['bunsetsu', stats.bunsetsu, `${mean(stats.bunsetsu)}, at most ${stats.longestSentence}`],
    ['morphemes', stats.morphemes, mean(stats.morphemes)],
    ['  distinct surfaces', stats.vocabulary],
    ['links', links],
    ['  to the next bunsetsu', stats.adjacentLinks, share(stats.adjacentLinks)],
  ];
  for (const [type, total] of Object.entries(stats.linkTypes))
    rows.push([`  of type ${type}`, total, share(total)]);
  return rows
    .map(
      ([name, value, more]) =>
        `${name.padEnd(22)}${value.toLocaleString('en-US').padStart(11)}${more ? `  ${more}` : ''}\n`,
    )
    .join('');
}

function describeCheck({ usable, faults, remarks }: CorpusCheck): string {
  const list = (kind: string, results: SkippedSentence[]): string =>
    results.map((each) => `${describePlace(each)}: ${kind}: ${each.reason}\n`).join('');
  const summary = [
    count(usable, 'usable sentence'),
    count(faults.length, 'fault'),
    count(remarks.length, 'remark'),
  ];
  return `${list('remark', remarks)}${list('fault', faults)}${summary.join(', ')}.\n`;
}

async function stats(sources: string[], flags: ReportFlags): Promise<void> {
  report(corpusStats(await openCorpus(sources, flags)), flags.json, describeStats);
}

async function check(sources: string[], flags: ReportFlags): Promise<void> {
  const corpus = await readCorpus(sources, { ...flags, mayBeUnusable: true });
  for (const warning of corpus.warnings ?? []) note(`Warning: ${warning}`);
  report(checkCorpus(corpus), flags.json, describeCheck);
  if (corpus.skipped.length > 0) process.exitCode = 1;
}

async function convertFiles(sources: string[], flags: ConvertFlags): Promise<void> {
  const options = await readOptionsOf(flags);
  const retokenizer = flags.retokenize ? new Retokenizer(await tokenizerFor(options), 0) : undefined;
  const output = convert(sources, writerFor(flags.to, flags), {
    ...options,
    ids: flags.ids,
    change: retokenizer && ((sentence) => retokenizer.carry(sentence)),
    onFault: flags.strict ? undefined : (fault) => note(`Skipped ${fault.message}`),
  });
  if (flags.out !== undefined && flags.out !== '-') await writeWhole(flags.out, output);
  else await pipeline(output, process.stdout, { end: false });
  if (!retokenizer) return;
  const { boundaries, moved, merged } = retokenizer.report;
  note(`Of ${boundaries} bunsetsu boundaries, ${moved} were moved to a token's edge and ${merged} dropped.`);
}

async function fetchFiles(name: TreebankName, flags: FetchFlags): Promise<void> {
  const treebank = PUBLIC_TREEBANKS[name];
  if (flags.terms) return report(treebank, flags.json, describeTerms);
  note(describeTerms(treebank));
  const { fetchTreebank, fetchWhole } = await import('../../treebank/fetch/fetch.js');
  if (flags.whole) {
    const folder = await downloading((shown) => fetchWhole(name, flags.out, { ...flags, ...shown }));
    return report({ ...treebank, folder }, flags.json, () => `${folder}\n`);
  }
  const files = await downloading((shown) => fetchTreebank(name, flags.out, { ...flags, ...shown }));
  report({ ...treebank, files }, flags.json, () => files.map(({ path }) => `${path}\n`).join(''));
}

function splits(text: string): Split[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.every((name) => SPLITS.includes(name as Split)))
    return SPLITS.filter((split) => names.includes(split));
  throw new InvalidArgumentError(`Give any of ${SPLITS.join(',')}.`);
}

export function register(program: Command): void {
  const corpus = program.command('corpus').description('count, check, convert and download treebanks');
  addCorpusOptions(corpus.command('stats').description('count what treebanks hold'))
    .option('--json', 'print JSON')
    .action(stats);
  addCorpusOptions(corpus.command('check').description('list malformed sentences; exit 1 if there are any'))
    .option('--json', 'print JSON')
    .action(check);
  addInputOptions(
    addCorpusOptions(
      corpus.command('convert').description('write treebanks, morphemes or text in another format'),
    ),
  )
    .addOption(
      new Option('--to <format>', 'the format to write').choices(OUTPUT_FORMATS).makeOptionMandatory(),
    )
    .option('-o, --out <file>', 'write this file (default: stdout)')
    .option('--comments', 'keep ids in CaboCha and MeCab output, as comments that CaboCha itself cannot read')
    .option('--retokenize', "carry bunsetsu and links over to the tokenizer's IPADIC morphemes")
    .action(convertFiles);
  corpus
    .command('fetch')
    .description('download a public treebank, one file for each split')
    .addArgument(new Argument('<name>', 'the treebank').choices(TREEBANK_NAMES))
    .option('-o, --out <folder>', 'where to put the files', 'corpora')
    .option('--splits <list>', `which to keep (default: ${SPLITS.join(',')})`, splits)
    .addOption(
      new Option(
        '--whole',
        'keep every file as it is published, in a folder, in place of the splits',
      ).conflicts('splits'),
    )
    .option('--from <archive>', "the URL or path of a copy of the repository's .tar.gz")
    .option('--terms', 'show its home and terms, and download nothing')
    .option('--json', 'print JSON')
    .action(fetchFiles);
}
