/* Prometheus's text format. Every label's value is one of our own words, so none needs escaping. */
import { UnreachableError } from '../../store/errors.js';
import { hasEnded, RUN_STATES } from '../../queue/run.js';
import type { RunControl } from '../run-control.js';

type Sample = [labels: string, value: number];

function family(name: string, type: string, help: string, samples: Iterable<Sample>): string {
  const lines = [...samples].map(([labels, value]) => `${name}${labels} ${value}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
}

export class Metrics {
  private readonly requests = new Map<string, number>();
  private readonly seconds = new Map<string, number>();

  count(operation: string, status: number, seconds: number): void {
    const add = (totals: Map<string, number>, labels: string, amount: number): void =>
      void totals.set(labels, (totals.get(labels) ?? 0) + amount);
    add(this.requests, `{operation="${operation}",status="${status}"}`, 1);
    add(this.seconds, `{operation="${operation}"}`, seconds);
  }

  async text(service: RunControl): Promise<string> {
    const queue = await queueMetrics(service).catch((error: unknown) => {
      if (!(error instanceof UnreachableError)) throw error;
    });
    return [
      family('kakari_queue_up', 'gauge', 'Whether the queue answers.', [['', queue ? 1 : 0]]),
      queue ?? '',
      family('kakari_http_requests_total', 'counter', 'Requests answered.', this.requests),
      family('kakari_http_request_seconds_total', 'counter', 'Time spent answering requests.', this.seconds),
      family('process_resident_memory_bytes', 'gauge', "The server's memory.", [
        ['', process.memoryUsage.rss()],
      ]),
    ].join('');
  }
}

async function queueMetrics(service: RunControl): Promise<string> {
  const [runs, workers] = await Promise.all([service.runs(Infinity), service.workers()]);
  const byState = RUN_STATES.map((state): Sample => [
    `{state="${state}"}`,
    runs.filter((run) => run.state === state).length,
  ]);
  const unfinished = runs.reduce(
    (sum, run) => sum + (hasEnded(run) ? 0 : run.jobCount - run.jobsCompleted),
    0,
  );
  const byKind = [false, true].flatMap((gpu) =>
    [false, true].map((busy): Sample => [
      `{gpu="${gpu}",busy="${busy}"}`,
      workers.filter((worker) => worker.gpu === gpu && (worker.run !== undefined) === busy).length,
    ]),
  );
  return [
    family('kakari_runs', 'gauge', 'Runs that are kept, by state.', byState),
    family('kakari_jobs_unfinished', 'gauge', 'Jobs left in the runs that have not ended.', [
      ['', unfinished],
    ]),
    family('kakari_workers', 'gauge', 'Workers that are up.', byKind),
  ].join('');
}
