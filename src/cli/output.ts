/* What commands print: results to stdout, notes and faults to stderr. */
import { codeOf, fileError, KakariError, messageOf } from '../base/errors.js';

/** Progress and warnings go to stderr, so that stdout holds only results. */
export function note(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Prints a result as JSON, or as `describe` puts it. */
export function report<T>(result: T, json: boolean | undefined, describe: (result: T) => string): void {
  process.stdout.write(json ? `${JSON.stringify(result, null, 2)}\n` : describe(result));
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`;
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Local time, to the minute. */
export function when(time: string): string {
  return new Date(time).toLocaleString('sv-SE').slice(0, 16);
}

/** Ends the process with a message and no stack trace. A reader that has gone away is no fault. */
export function fail(error: unknown): never {
  if (codeOf(error) === 'EPIPE') process.exit(0);
  const known = fileError(error, (error as NodeJS.ErrnoException | undefined)?.path ?? 'stdout');
  if (process.env.KAKARI_DEBUG) console.error(error);
  if (known instanceof KakariError) note(`kakari: ${known.message}`);
  else note(`kakari: unexpected error: ${messageOf(error)}. Set KAKARI_DEBUG=1 to see where it arose.`);
  process.exit(1);
}

export function describeForecast({ seconds, megabytes }: { seconds: number; megabytes: number }): string {
  const rough = (value: number): number => Number(value.toPrecision(2));
  const time = duration(rough(Math.max(1, seconds))).replace('.0 ', ' ');
  return `about ${time} of learning, and ${rough(megabytes).toLocaleString('en-US')} MB of memory`;
}
