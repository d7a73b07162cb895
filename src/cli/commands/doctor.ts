/* `kakari doctor`: which engines work on this machine, and how fast. */
import { spawnSync } from 'node:child_process';
import { Argument, type Command } from 'commander';
import { messageOf } from '../../base/errors.js';
import { BACKENDS, chooseEngine, type EngineOptions } from '../../engines/choose.js';
import { measureSpeed } from '../../engines/speed.js';
import { syntheticProblem } from '../../engines/synthetic.js';
import { PreloadError } from '../../engines/tensor/tensorflow/binding.js';
import { addThreadsOption } from '../options/common.js';
import { report } from '../output.js';

const NAMES = ['simd', ...BACKENDS, 'auto'] as const;
type Name = (typeof NAMES)[number];

/** Enough support vectors to keep a GPU busy. */
const EXAMPLES = 32_768;
const TIMEOUT_SECONDS = 120;

interface Finding {
  readonly name: Name;
  readonly works: boolean;
  readonly description?: string;
  readonly gpu?: boolean;
  readonly kernelValuesPerSecond?: number;
  /** Why `auto` chose as it did. */
  readonly reason?: string;
  /** The cause, and the remedy. */
  readonly fault?: string;
}

interface Options {
  readonly threads?: number;
  readonly json?: boolean;
}

export function register(program: Command): void {
  addThreadsOption(program.command('doctor'))
    .description('check and time the training engines on this machine')
    .addArgument(
      new Argument('[engine]', 'check this one alone, and fail if it does not work').choices(NAMES),
    )
    .option('--json', 'print the report as JSON')
    .action(async (only: Name | undefined, options: Options) => {
      const engines = only
        ? [await examine(only, options)]
        : NAMES.map((name) => examineApart(name, options));
      report({ engines }, options.json, () => engines.map(describe).join(''));
      if (!engines.some(({ works }) => works)) process.exitCode = 1;
    });
}

async function examine(name: Name, { threads }: Options): Promise<Finding> {
  const asked: EngineOptions = name === 'simd' || name === 'auto' ? { engine: name } : { backend: name };
  try {
    let trial: string | undefined;
    const onTrial = (outcome: string): void => void (trial = outcome);
    const { engine, gpu, reason } = await chooseEngine({ ...asked, threads, onTrial });
    if (name === 'auto' && gpu) await (await engine.open(syntheticProblem({ examples: EXAMPLES }))).close();
    const finding = { name, works: true, description: engine.description, gpu };
    if (name === 'auto') return { ...finding, reason: trial ? `${reason}. ${trial}` : reason };
    const speed = await measureSpeed(engine, syntheticProblem({ examples: EXAMPLES }));
    return { ...finding, kernelValuesPerSecond: Math.round(speed) };
  } catch (error) {
    if (error instanceof PreloadError) throw error;
    return { name, works: false, fault: messageOf(error) };
  }
}

/** In a process of its own, because a broken driver can crash or hang. */
function examineApart(name: Name, { threads }: Options): Finding {
  const args = [...process.execArgv, process.argv[1], 'doctor', name, '--json'];
  if (threads) args.push('--threads', String(threads));
  const { stdout, signal, status, error } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 1000 * TIMEOUT_SECONDS,
    killSignal: 'SIGKILL',
  });
  // A driver may print on stdout too.
  const json = stdout?.match(/^\{$[^]*^\}$/m);
  if (json) return JSON.parse(json[0]).engines[0];
  const cause = error ? `did not finish (${error.message})` : `crashed (${signal ?? `exit code ${status}`})`;
  const fault = `its check ${cause}. Run "kakari doctor ${name}" to see its output, and update the GPU's driver.`;
  return { name, works: false, fault };
}

function describe({ name, description, kernelValuesPerSecond = 0, reason, fault }: Finding): string {
  const millions = (kernelValuesPerSecond / 1e6).toLocaleString('en-US', { maximumSignificantDigits: 3 });
  const verdict = fault
    ? `no      ${fault}`
    : reason
      ? `takes   ${description}: ${reason}`
      : `works   ${description}: ${millions} million kernel values a second`;
  return `${name.padEnd(12)}${verdict}\n`;
}
