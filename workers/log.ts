/* A worker's log. */
export interface LogEntry {
  readonly level: 'info' | 'warn' | 'error';
  /** docs/operations.md lists them. */
  readonly event: string;
  readonly [field: string]: unknown;
}

export type Log = (entry: LogEntry) => void;

/** One JSON object a line, on stdout. */
export const jsonLog: Log = (entry) => {
  process.stdout.write(`${JSON.stringify({ time: new Date().toISOString(), ...entry })}\n`);
};
