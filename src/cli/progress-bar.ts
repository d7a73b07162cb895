import { describeSize, type DownloadOptions, type OnDownload } from '../download/progress.js';
import { duration, note } from './output.js';

const WIDTH = 24;
/** In a log, a line this often takes the place of the bar. */
const LOG_SECONDS = 10;
const REDRAW_MS = 100;

/** One line on stderr that is redrawn in place. */
export class ProgressBar {
  /** Bars share the one line, so any of them can clear it. */
  private static drawn = false;
  private lastLogged = performance.now();

  update(done: number, label: string, secondsLeft?: number): void {
    const filled = Math.round(WIDTH * done);
    const left = secondsLeft === undefined ? '' : `, ${duration(secondsLeft)} left`;
    const text = `${String(Math.floor(100 * done)).padStart(3)}% ${label}${left}`;
    if (process.stderr.isTTY) {
      const line = `[${'#'.repeat(filled).padEnd(WIDTH, '-')}] ${text}`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      ProgressBar.drawn = true;
    } else if (performance.now() - this.lastLogged > 1000 * LOG_SECONDS) {
      process.stderr.write(`${text}\n`);
      this.lastLogged = performance.now();
    }
  }

  /** Call before writing anything else. */
  clear(): void {
    if (ProgressBar.drawn) process.stderr.write('\r\x1b[K');
    ProgressBar.drawn = false;
  }
}

/** Shows a download on a bar of its own. */
export function downloadReporter(): OnDownload {
  const bar = new ProgressBar();
  let drawn = -Infinity;
  return ({ file, bytes, total = Infinity, note: message }) => {
    if (message || bytes >= total) {
      bar.clear();
      if (message) note(`${message}.`);
    } else if (performance.now() - drawn > REDRAW_MS) {
      drawn = performance.now();
      const size = describeSize(bytes) + (total < Infinity ? ` of ${describeSize(total)}` : '');
      bar.update(bytes / total, `${size}, downloading ${file}`);
    }
  };
}

/** Runs work that may download, with a bar. Ctrl-C ends the command, and what has come is kept. */
export async function downloading<T>(work: (options: DownloadOptions) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const hear = (signal: NodeJS.Signals): void => stop.abort(signal);
  process.once('SIGINT', hear).once('SIGTERM', hear);
  try {
    return await work({ signal: stop.signal, onDownload: downloadReporter() });
  } finally {
    process.off('SIGINT', hear).off('SIGTERM', hear);
    new ProgressBar().clear();
    if (stop.signal.aborted) {
      note('Stopped. The same command resumes the download.');
      process.exit(stop.signal.reason === 'SIGINT' ? 130 : 143);
    }
  }
}
