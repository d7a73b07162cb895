/* When a run goes: its priority, its start time or its cron schedule. */
import { z } from 'zod';
import { KakariError } from '../base/errors.js';
import { validate } from '../training/options/validate.js';

const DEFAULT_PRIORITY = 100;

export const timingSchema = z.strictObject({
  priority: z.int().min(1).max(1000).optional().describe('1 goes first and 1000 last. Default 100.'),
  at: z
    .string()
    .max(40)
    .optional()
    .describe('When to start: an ISO 8601 time, HH:MM, or a wait such as +2h.'),
});

export const cronSchema = z.strictObject({
  priority: timingSchema.shape.priority,
  cron: z.string().max(200).describe('Minute, hour, day, month and weekday, such as `0 3 * * *`.'),
  timezone: z.string().max(100).optional().describe("An IANA name. Default: the submitter's."),
});

export type Timing = Omit<z.infer<typeof timingSchema>, 'at'> & { readonly at?: string | Date };
export type CronTiming = z.infer<typeof cronSchema>;

const UNIT_MS: Record<string, number> = { s: 1e3, m: 60e3, h: 3600e3, d: 86_400e3 };
/** Allows for the time that a submission takes, and for clocks that differ. */
const LATE_MS = 60_000;

export function checkTiming({ at, ...rest }: Timing): { priority: number; at?: string } {
  const text = at instanceof Date ? (at.toJSON() ?? String(at)) : at;
  const checked = validate(timingSchema, { ...rest, at: text });
  const start = checked.at === undefined ? undefined : startTime(checked.at).toISOString();
  return { priority: checked.priority ?? DEFAULT_PRIORITY, at: start };
}

export function checkCron(given: CronTiming): Required<CronTiming> {
  const { cron, priority = DEFAULT_PRIORITY, timezone } = validate(cronSchema, given);
  // BullMQ would read the first of six fields as seconds, and fill in for fewer than five.
  const fields = cron.match(/\S+/g) ?? [];
  if (fields.length !== 5 && !/^\s*@\w+\s*$/.test(cron)) {
    throw new KakariError(
      `the schedule "${cron}" is not valid: it needs five fields, and has ${fields.length}`,
      'Give the minute, hour, day, month and weekday, such as "0 3 * * *"',
    );
  }
  try {
    return {
      cron,
      priority,
      timezone: new Intl.DateTimeFormat('en', { timeZone: timezone }).resolvedOptions().timeZone,
    };
  } catch {
    throw new KakariError(`there is no time zone ${timezone}`, 'Give one such as Asia/Tokyo or UTC');
  }
}

/** A time with no zone is local, and `HH:MM` is its next occurrence. */
export function startTime(text: string, now = new Date()): Date {
  const wait = /^\+(\d{1,6}(?:\.\d+)?)([smhd])$/.exec(text);
  if (wait) return new Date(now.getTime() + Number(wait[1]) * UNIT_MS[wait[2]]);
  const clock = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text);
  if (clock) {
    const time = new Date(now);
    time.setHours(Number(clock[1]), Number(clock[2]), 0, 0);
    if (time <= now) time.setDate(time.getDate() + 1);
    return time;
  }
  const [, day, hour = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d.*))?$/.exec(text) ?? [];
  const time = new Date(`${day}T${hour}`);
  // Date takes 30 February for a day in March.
  if (Number.isNaN(time.getTime()) || !new Date(day).toJSON()?.startsWith(day)) {
    throw new KakariError(`"${text}" is not a time`, 'Give one such as 2030-01-31T22:00, 22:00 or +2h');
  }
  if (time.getTime() < now.getTime() - LATE_MS)
    throw new KakariError(`${text} is in the past`, 'Give a later time');
  return time;
}
