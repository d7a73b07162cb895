/*
 * One SVM on one worker and on two, through a real Redis, and then with a worker killed and Redis restarted.
 * The two timed runs have the machine to themselves. The undivided solver runs beside the disturbed one.
 */
import { join } from 'node:path';
import { hexDigest } from '../../src/base/digest.js';
import { KakariError } from '../../src/base/errors.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import type { LeaderTimes } from '../../src/learners/svm/shared/team.js';
import type { Run } from '../../src/queue/run.js';
import { openService, type RunRequest, type Service } from '../../src/service/service.js';
import type { Dispatcher } from '../../workers/sharing/dispatcher.js';
import { leftOut, type Bench, type SectionFlags, type Table } from '../support/bench.js';
import { startDaemon, startRedis, type Daemon } from '../support/daemons.js';
import { kakari } from '../support/measure.js';
import { findProgram } from '../support/peers.js';

/** The leader's `shared` entry in its log, and the helper's `helped`. */
type Led = LeaderTimes & Dispatcher['counts'] & { examples: number; problemBytes: number };
type Helped = { seconds: number; scoring: number };

interface Started {
  readonly id: string;
  readonly leader: Daemon;
  readonly helper: Daemon;
}

interface Outcome {
  readonly digest: string;
  readonly objective: number;
}

/** The estimate supposes that the store sends this many bytes a second: 10 Gbit/s. */
const STORE_SPEED = 1.25e9;
/** And that a round takes this many seconds to pass through the store and the queue, and its scores to return. */
const ROUND_TRIP = 0.02;
const SLICE = 256;

const ownSeconds = ({ seconds, scoring, waiting }: LeaderTimes): number => seconds - scoring - waiting;
const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;
const entry = async <T>(worker: Daemon, event: string): Promise<T> =>
  JSON.parse(await worker.says(`"event":"${event}"`));

export async function spread(bench: Bench, { taught, size }: SectionFlags): Promise<Table[]> {
  if (!findProgram('redis-server')) return leftOut('spread: redis-server is not on PATH');
  const redis = await startRedis(bench.folder);
  const store = join(bench.folder, 'spread');
  const service = await openService({ redis: redis.url, store });
  const local = await openService({ redis: '', store });
  const workers: Daemon[] = [];
  const startWorker = async (): Promise<Daemon> => {
    const [node, ...args] = kakari(
      'worker',
      '--redis',
      redis.url,
      '--store',
      store,
      '--engine',
      'simd',
      '--threads',
      '1',
    );
    const worker = startDaemon(node, args);
    workers.push(worker);
    await worker.says('"ready"');
    return worker;
  };
  /** On new workers, so that no run finds its corpus loaded. */
  const startRun = async (request: RunRequest, count: number): Promise<Started> => {
    await Promise.all(workers.splice(0).map((worker) => worker.stop()));
    await Promise.all(Array.from({ length: count }, startWorker));
    const taken = Promise.any(workers.map((worker) => entry(worker, 'started').then(() => worker)));
    const { id } = await service.submit(request);
    const leader = await taken;
    return { id, leader, helper: workers.find((worker) => worker !== leader)! };
  };
  /** Gives the accounts of the run's leader, or fails if the run ends without any. */
  const ledBy = (leader: Daemon): Promise<Led> =>
    Promise.race([
      entry<Led>(leader, 'shared'),
      Promise.any(['completed', 'failed'].map((event) => entry(leader, event))).then(tooSmall),
    ]);
  const results: Cell[][] = [['', 'measured', 'asked']];
  const tell = (what: string, measured: Cell, asked = ''): void => {
    results.push([what, measured, asked]);
    note(`${what}: ${measured}`);
  };

  try {
    const corpus = await bench.corpus(taught ? [...bench.train, taught] : bench.train);
    const every = Math.ceil(corpus.sentences.length / (size ?? corpus.sentences.length));
    const sentences = corpus.sentences.filter((_, index) => index % every === 0);
    const { digest } = await service.store.corpora.add({ ...corpus, sentences });
    const options = { chunker: false, linkTypes: false };
    const request = { kind: 'train', corpus: { stored: digest }, options, spread: 2 } as const;

    const pair = await startRun({ ...request, name: 'two' }, 2);
    const [two, helped] = await Promise.all([
      ledBy(pair.leader).then((led) => (led.helpersSlices > 0 ? led : tooSmall())),
      entry<Helped>(pair.helper, 'helped'),
    ]);
    const ofTwo = await outcomeOf(service, pair.id);
    tell('two workers, seconds', two.seconds.toFixed(1));
    tell('  the leader alone can do', ownSeconds(two).toFixed(1));
    tell('  the leader scores; waits', `${two.scoring.toFixed(1)}; ${two.waiting.toFixed(1)}`);
    tell(
      '  the helper scores; waits',
      `${helped.scoring.toFixed(1)}; ${(two.seconds - helped.scoring).toFixed(1)}`,
    );
    tell('  slices: leader; helper; scored twice', `${two.ownSlices}; ${two.helpersSlices}; ${two.rescored}`);
    const megabytes = [two.problemBytes, two.roundBytes, two.scoreBytes].map((bytes) =>
      (bytes / 1e6).toFixed(1),
    );
    tell(`  MB: the problem; ${two.rounds} rounds; scores`, megabytes.join('; '));

    const single = await startRun({ ...request, name: 'one' }, 1);
    const one = await ledBy(single.leader);
    const ofOne = await outcomeOf(service, single.id);
    const same = ({ digest }: Outcome): string => (digest === ofOne.digest ? 'the same' : 'DIFFERENT');
    tell('one worker, seconds', one.seconds.toFixed(1));
    tell('two workers, times as fast', (one.seconds / two.seconds).toFixed(2), 'at least 1.7');
    tell('two workers, bytes', same(ofTwo), 'the same');
    tell("the leader's own share of the work", percent(ownSeconds(one) / one.seconds), 'under 5%');
    const estimates = [2, 8, 64].map((count) => {
      const seconds = estimate(one, two, helped, count);
      note(`estimate for ${count} workers: ${seconds.toFixed(1)} s`);
      return [count, seconds.toFixed(1), (one.seconds / seconds).toFixed(1)];
    });

    await local.startWorker({ engine: 'simd', threads: 1 });
    const undivided = await local.submit({ ...request, spread: 'off' });
    const disturbed = await startRun({ ...request, name: 'disturbed' }, 2);
    const share = Math.ceil(two.helpersSlices / 10);
    await untilHelped(service, disturbed.id, share);
    await redis.restart();
    await untilHelped(service, disturbed.id, 2 * share);
    disturbed.helper.child.kill('SIGKILL');
    tell(
      'Redis restarted, then the helper killed: bytes',
      same(await outcomeOf(service, disturbed.id)),
      'the same',
    );
    const { objective } = await outcomeOf(local, undivided.id);
    tell(
      "objective, off the undivided solver's by",
      percent(Math.abs(ofOne.objective / objective - 1), 6),
      'under 0.1%',
    );

    const count = (value: number): string => value.toLocaleString('en-US');
    return [
      {
        title: `Solving one SVM of ${count(one.examples)} examples, from ${count(sentences.length)} sentences, on workers of one thread`,
        rows: results,
      },
      {
        title: `An ESTIMATE from those times and bytes, with a store that sends 10 Gbit/s and ${1000 * ROUND_TRIP} ms of delay a round`,
        rows: [['workers', 'seconds', 'times as fast as one'], ...estimates],
      },
    ];
  } finally {
    await Promise.all([service.close(), local.close(), ...workers.map((worker) => worker.stop())]);
    await redis.stop();
  }
}

async function outcomeOf(service: Service, id: string): Promise<Outcome> {
  const { model, error } = await service.wait(id);
  if (!model) throw new KakariError(`${id} failed: ${error}`);
  const stored = await service.store.models.find(model);
  return {
    digest: hexDigest(await service.store.models.bytes(stored)),
    objective: stored.summary.classifiers.links.objective!,
  };
}

async function untilHelped(service: Service, id: string, slices: number): Promise<void> {
  const isHelped = ({ jobs }: Run): boolean =>
    jobs[0].helpers?.some((each) => each.active && each.slices >= slices) ?? false;
  for await (const run of service.watch(id)) if (isHelped(run)) return;
  tooSmall();
}

function tooSmall(): never {
  throw new KakariError('the run ended before a helper had done its part', 'Give a larger corpus or --size');
}

/** The helpers fetch the problem. Then the slowest of three things sets the pace. */
function estimate(one: Led, two: Led, helped: Helped, workers: number): number {
  const own = ownSeconds(two);
  // Two busy workers are slower than one, since they share a machine's caches and memory.
  const scoring = two.scoring + two.waiting + helped.scoring;
  const allWork = (own + scoring) / workers;
  // Two rounds are under way at a time. Each is fetched by all, scored in slices, and then stepped through.
  const inTransit =
    two.rounds * (ROUND_TRIP + (SLICE * one.scoring) / two.scores) + (workers * two.roundBytes) / STORE_SPEED;
  const fetching = ((workers - 1) * two.problemBytes) / STORE_SPEED;
  return fetching + Math.max(allWork, own, (own + inTransit) / 2);
}
