/* Runs this command again in a child process, for settings that count only at a process's start. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

const MARKER = 'KAKARI_RELAUNCHED';

export async function relaunch(environment: Record<string, string>): Promise<never> {
  const env = { ...process.env, ...environment, [MARKER]: '1' };
  // Detached, so that Ctrl-C reaches it once, from here, and not from the terminal as well.
  const child = fork(process.argv[1], process.argv.slice(2), { env, detached: true, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [code, signal] = await once(child, 'exit');
  process.exit(code ?? 128 + constants.signals[signal as NodeJS.Signals]);
}

/** A relaunched command must not outlive a parent that was killed. */
export function endWithParent(): void {
  if (!process.env[MARKER]) return;
  delete process.env[MARKER];
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
}
