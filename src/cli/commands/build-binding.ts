/* `kakari build-binding` */
import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { RELEASES, buildBinding, type Built } from '../../engines/tensor/tensorflow/build.js';
import { note, report } from '../output.js';
import { downloading } from '../progress-bar.js';

interface Flags {
  readonly fetch?: keyof typeof RELEASES;
  readonly json?: boolean;
}

export function register(program: Command): void {
  program
    .command('build-binding')
    .description('build the TensorFlow binding, for --backend cuda and --backend tensorflow')
    .argument(
      '[libtensorflow]',
      "a folder with TensorFlow's C library in include and lib, or an archive of one",
    )
    .addOption(
      new Option('--fetch <build>', "without one, which of Google's to fetch (default: gpu)").choices(
        Object.keys(RELEASES),
      ),
    )
    .option('--json', 'print the result as JSON')
    .action(async (library: string | undefined, { fetch, json }: Flags) => {
      if (library !== undefined && fetch)
        throw new KakariError('a library is named, and --fetch too', 'Give one of them');
      if (library === undefined && process.arch !== 'x64') {
        throw new KakariError(
          "Google's libtensorflow for Linux is for x86-64",
          'Name one built for this machine',
        );
      }
      const source = library ?? RELEASES[fetch ?? 'gpu'];
      const built =
        typeof source === 'string'
          ? buildBinding(source, note)
          : downloading((shown) => buildBinding(source, note, shown));
      report(await built, json, describe);
    });
}

function describe({ binding, version, gpu, preload }: Built): string {
  return (
    `Built ${binding} on TensorFlow ${version}, which finds ${gpu ? 'a' : 'no'} GPU.\n` +
    (preload ? `A program of your own that trains on it must start with LD_PRELOAD=${preload}\n` : '')
  );
}
