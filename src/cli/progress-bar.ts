import type { OnDownload } from '../encoder/records.js';
import { duration } from './output.js';

const WIDTH = 24;
/** In a log, a line this often takes the place of the bar. */
const LOG_SECONDS = 10;

/** One line on stderr that is redrawn in place. */
export class ProgressBar {
  private drawn = false;
  private lastLogged = performance.now();

  update(done: number, label: string, secondsLeft?: number): void {
    const filled = Math.round(WIDTH * done);
    const left = secondsLeft === undefined ? '' : `, ${duration(secondsLeft)} left`;
    const text = `${String(Math.floor(100 * done)).padStart(3)}% ${label}${left}`;
    if (process.stderr.isTTY) {
      const line = `[${'#'.repeat(filled).padEnd(WIDTH, '-')}] ${text}`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.drawn = true;
    } else if (performance.now() - this.lastLogged > 1000 * LOG_SECONDS) {
      process.stderr.write(`${text}\n`);
      this.lastLogged = performance.now();
    }
  }

  /** Call before writing anything else. */
  clear(): void {
    if (this.drawn) process.stderr.write('\r\x1b[K');
    this.drawn = false;
  }
}

/** Shows an encoder's download on a bar of its own. */
export function downloadReporter(): OnDownload {
  const bar = new ProgressBar();
  return ({ file, bytes, total = Infinity }) => {
    if (bytes < total) bar.update(bytes / total, `downloading ${file}, ${Math.round(bytes / 1e6)} MB`);
    else bar.clear();
  };
}
