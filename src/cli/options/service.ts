/* The options of the commands that use the queue. */
import { InvalidArgumentError, type Command } from 'commander';
import { KakariError } from '../../base/errors.js';
import { openService, type Service, type ServiceOptions } from '../../service/service.js';
import type { ModelFlags } from '../open-model.js';
import { number } from './common.js';
import { addEngineOptions } from './train.js';

export interface ServiceFlags extends ModelFlags {
  readonly redis?: string;
}

export const KEEP_DAYS = 14;

export function within(least: number, most: number): (text: string) => number {
  return (text) => {
    if (number(text) >= least && number(text) <= most) return number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

export function addRedisOption(command: Command): Command {
  return command.option(
    '--redis <url>',
    'the queue, as redis://[:PASSWORD@]HOST:PORT (default: KAKARI_REDIS_URL)',
  );
}

export function addKeepOption(command: Command): Command {
  return command.option(
    '--keep-days <days>',
    'remove runs that ended longer ago than this',
    within(0, 36_500),
    KEEP_DAYS,
  );
}

export function addWorkerOptions(command: Command): Command {
  return addKeepOption(addEngineOptions(command)).option(
    '--checkpoint-seconds <s>',
    'the time between checkpoints (default: 30)',
    within(0.01, 86_400),
  );
}

export function hasRedis({ redis }: ServiceFlags): boolean {
  return Boolean(redis ?? process.env.KAKARI_REDIS_URL);
}

/** Opens the service, with Redis or without, for the length of `action`. */
export async function withService(
  options: ServiceOptions,
  action: (service: Service) => Promise<void>,
): Promise<void> {
  const service = await openService(options);
  try {
    await action(service);
  } finally {
    await service.close();
  }
}

export function withRedis(flags: ServiceFlags, action: (service: Service) => Promise<void>): Promise<void> {
  if (hasRedis(flags)) return withService(flags, action);
  throw new KakariError(
    'no Redis is configured',
    'Give --redis URL or set KAKARI_REDIS_URL. Without Redis, "submit --wait" and "serve" run jobs on this machine',
  );
}
