/* How to run the SVM solvers that Kakari's is measured against: cubic kernel, on a file in LIBSVM's format. */
import { spawnSync } from 'node:child_process';
import { KakariError } from '../../src/base/errors.js';
import { processorTime } from './measure.js';
import { findProgram, type Command } from './peers.js';

/** All three stop when no pair of examples violates the optimality conditions by more than this. */
const TOLERANCE = 0.01;
const CACHE_MEGABYTES = 4000;

export interface PeerSolver {
  readonly name: string;
  readonly threads: number;
  /** Why it cannot run here, if it cannot. */
  lack(): string | undefined;
  /** It prints `obj = …`. With `timesItself`, it keeps the limit too, and prints `seconds = …`. */
  command(examples: string, cost: number, limit: number): Command;
  readonly timesItself?: boolean;
}

export interface Solved {
  /** Absent if it was stopped at the limit. */
  readonly objective?: number;
  readonly seconds: number;
  /** Of the whole process. Known only on Linux. */
  readonly processorSeconds?: number;
}

const lackOf = (program: string): string | undefined =>
  findProgram(program) ? undefined : `${program} is not on PATH`;
const flags = (cost: number): string[] =>
  `-t 1 -d 3 -g 1 -r 1 -c ${cost} -m ${CACHE_MEGABYTES} -e ${TOLERANCE}`.split(' ');

export const LIBSVM: PeerSolver = {
  name: 'LIBSVM',
  threads: 1,
  lack: () => lackOf('svm-train'),
  command: (examples, cost) => ['svm-train', ...flags(cost), examples, `${examples}.model`],
};

export const THUNDERSVM: PeerSolver = {
  name: 'ThunderSVM',
  threads: 2,
  lack: () => lackOf('thundersvm-train'),
  command: (examples, cost) => ['thundersvm-train', ...flags(cost), '-o', '2', examples, `${examples}.model`],
};

/** It has no command of its own. Only `fit` is timed; falling back to scikit-learn's LIBSVM is an error. */
const FIT = `
import signal, sys, time
from sklearn.datasets import load_svmlight_file
from sklearnex.svm import SVC
x, y = load_svmlight_file(sys.argv[1])
svm = SVC(kernel='poly', degree=3, gamma=1, coef0=1, C=float(sys.argv[2]),
          tol=${TOLERANCE}, cache_size=${CACHE_MEGABYTES}, n_jobs=2)
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[3]))
started = time.perf_counter()
svm.fit(x, y)
print('seconds =', time.perf_counter() - started)
signal.setitimer(signal.ITIMER_REAL, 0)
assert hasattr(svm, '_onedal_estimator'), 'oneDAL did not take the problem'
a, sv = svm.dual_coef_.toarray().ravel(), x[svm.support_]
norm = sum(a[at:at + 500] @ ((sv[at:at + 500] @ sv.T).toarray() + 1) ** 3 @ a for at in range(0, len(a), 500))
print('obj =', norm / 2 - abs(a).sum())
`;

export const INTELEX: PeerSolver = {
  name: 'scikit-learn-intelex',
  threads: 2,
  lack: () =>
    spawnSync('python3', ['-c', 'import sklearnex']).status === 0
      ? undefined
      : 'the python3 on PATH cannot import sklearnex',
  command: (examples, cost, limit) => ['python3', '-c', FIT, examples, String(cost), String(limit)],
  timesItself: true,
};

/** Stops it after `limit` seconds; 0 is no limit. */
export function runSolver(solver: PeerSolver, examples: string, cost: number, limit = 0): Solved {
  const [program, ...args] = solver.command(examples, cost, limit);
  const before = process.platform === 'linux' ? processorTime(process.pid, 'children') : undefined;
  const started = performance.now();
  const { status, signal, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: solver.timesItself ? 0 : 1000 * limit,
  });
  const elapsed = (performance.now() - started) / 1000;
  const processorSeconds = before === undefined ? undefined : processorTime(process.pid, 'children') - before;
  if (limit > 0 && elapsed >= limit && signal === (solver.timesItself ? 'SIGALRM' : 'SIGTERM'))
    return { seconds: limit, processorSeconds };
  const printed = (name: string): number => Number(new RegExp(`${name} = ([-+.\\de]+)`).exec(stdout)?.[1]);
  if (status !== 0 || Number.isNaN(printed('obj')))
    throw new KakariError(`${solver.name} failed (${signal ?? status}):\n${(stdout + stderr).slice(-2000)}`);
  const seconds = solver.timesItself ? printed('seconds') : elapsed;
  return { objective: printed('obj'), seconds, processorSeconds };
}
