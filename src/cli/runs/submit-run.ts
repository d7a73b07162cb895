/* What every `kakari submit` of a run shares: the queue's options, and queueing or scheduling the request. */
import { Option, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import type { RunRequest, Service } from '../../service/service.js';
import { follow, warnIfUnattended } from './follow.js';
import { isModelFile } from '../open-model.js';
import { number } from '../options/common.js';
import { note, report, when } from '../output.js';
import type { ResultFlags } from '../options/run.js';
import { addRedisOption, hasRedis, withRedis, withService, type ServiceFlags } from '../options/service.js';

export interface SubmitFlags extends ServiceFlags {
  readonly name?: string;
  readonly gpu?: boolean;
  readonly priority?: number;
  readonly at?: string;
  readonly cron?: string;
  readonly timezone?: string;
  readonly wait?: boolean;
}

/** Marks an argument as a name in the store. */
export const STORED = 'store:';

export function addSubmitOptions(command: Command): Command {
  return addRedisOption(command)
    .option('--name <text>', 'a name for the run, and by default for a model that it trains')
    .option('--wait', 'follow the run to its end, and print its result')
    .option('--priority <n>', '1 goes first and 1000 last (default: 100)', number)
    .option('--at <time>', 'start then: 2030-01-31T22:00, 22:00 or +2h')
    .addOption(
      new Option('--cron <schedule>', 'submit it on a schedule such as "0 3 * * *"').conflicts([
        'at',
        'wait',
      ]),
    )
    .option('--timezone <name>', "the schedule's time zone (default: this machine's)")
    .option('--gpu', 'only a worker with a GPU may take it');
}

/** The name in `store:NAME`, if that is what the sources are. */
export function storedName(sources: readonly string[], whole = true): string | undefined {
  if (!sources.some((source) => source.startsWith(STORED))) return undefined;
  if (sources.length === 1 && whole) return sources[0].slice(STORED.length);
  throw new KakariError(
    'a stored corpus is used whole and alone',
    'Store the sentences that you want under one name',
  );
}

/** A reference that workers can open. A file is first published as a version of `name`. */
export async function storedModel(
  { store }: Service,
  model: string | undefined,
  name: string,
): Promise<string | undefined> {
  if (model === undefined || !(await isModelFile(model))) return model;
  return (await store.models.publishFile(name, model)).reference;
}

/** `requestFor` stores the run's inputs. */
export async function submitRun(
  flags: SubmitFlags & ResultFlags,
  requestFor: (service: Service) => Promise<RunRequest>,
): Promise<void> {
  const { wait, priority, at, cron, timezone } = flags;
  if (timezone !== undefined && cron === undefined)
    throw new KakariError('--timezone is for a schedule', 'Give --cron');
  await (wait && !hasRedis(flags) ? withService : withRedis)(flags, async (service) => {
    const request = await requestFor(service);
    if (cron !== undefined) {
      const schedule = await service.schedule(request, { cron, timezone, priority });
      note(`Scheduled. The first run is at ${when(schedule.next!)}.`);
      return report(schedule, flags.json, ({ id }) => `${id}\n`);
    }
    if (service.isLocal) {
      note('No Redis is configured, so the run takes place on this machine.');
      await service.startWorker(request.engine);
    }
    const submitted = await service.submit(request, { priority, at });
    const { id, created, state, kind } = submitted;
    if (!created) note(`The same run was submitted before, as ${id}. It is ${state}.`);
    else if (state === 'scheduled') note(`Submitted ${id}, to start at ${when(submitted.at!)}.`);
    else if (wait) note(`Submitted ${id}.`);
    await warnIfUnattended(service, submitted);
    if (!wait) return report(submitted, flags.json, () => `${id}\n`);
    await follow(service, id, flags);
    // Nothing could reach its output once this process has gone.
    if (service.isLocal && kind === 'label') await service.remove(id);
  });
}
