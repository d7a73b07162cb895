/* Work that would block the event loop runs in a child process, one request at a time. */
import { fork, type ChildProcess } from 'node:child_process';
import { Worker } from 'node:worker_threads';
import { KakariError, messageOf } from '../src/base/errors.js';
import { packageFile } from '../src/base/files.js';
import { bindingEnvironment } from '../src/engines/tensor/tensorflow/binding.js';
import { MissingError, UnreachableError } from '../src/store/errors.js';

/** Most specific first. */
const ERRORS = [MissingError, UnreachableError, KakariError];
/** An idle child gives its memory back. */
const IDLE_MS = 120_000;

type ToChild<Request> = { request: Request } | { stop: true } | { answer: unknown; error?: string };
type FromChild<Event> =
  { event: Event } | { question: unknown } | { reply: unknown } | { error: string; kind: number };

/** The child ended while it had a request. */
export class ChildDied extends KakariError {}

export interface CallOptions<Event> {
  /** Asks the child to stop. It answers with an error when it has. */
  readonly signal?: AbortSignal;
  onEvent?(event: Event): void;
  /** Answers what the child asks, one question at a time. */
  onQuestion?(question: never): Promise<unknown>;
}

/** Starts when it is first called, and again after it has died. */
export class Child<Request, Event = never> {
  private process?: ChildProcess;
  private idle?: NodeJS.Timeout;
  private calls = 0;
  /** Whether a call is under way. */
  busy = false;

  /** `entry` is the path of its script in dist/. `name` is for messages. */
  constructor(
    private readonly name: string,
    private readonly entry: string,
    private readonly environment: Record<string, string> = {},
  ) {}

  get pid(): number | undefined {
    return this.process?.pid;
  }

  async call<Reply>(
    request: Request,
    { signal, onEvent, onQuestion }: CallOptions<Event> = {},
  ): Promise<Reply> {
    signal?.throwIfAborted();
    clearTimeout(this.idle);
    const child = (this.process ??= this.start());
    // A message that cannot be sent means that the child has died, which `exit` reports.
    const send = (message: ToChild<Request>): void => void child.send(message, () => undefined);
    const stop = (): void => send({ stop: true });
    const { promise, resolve, reject } = deferred<Reply>();
    const onExit = (code: number | null, cause: string | null): void =>
      reject(
        new ChildDied(
          `the ${this.name}'s process ended with ${cause ?? `code ${code}`}`,
          'It may need more memory',
        ),
      );
    const onMessage = (message: FromChild<Event>): void => {
      if ('event' in message) onEvent?.(message.event);
      else if ('question' in message)
        onQuestion?.(message.question as never).then(
          (answer) => send({ answer }),
          (error: unknown) => send({ answer: undefined, error: messageOf(error) }),
        );
      else if ('reply' in message) resolve(message.reply as Reply);
      else if (message.kind < 0) reject(new Error(message.error));
      else reject(new ERRORS[message.kind](message.error.replace(/\.$/, '')));
    };
    child.on('message', onMessage).on('exit', onExit).on('error', reject);
    signal?.addEventListener('abort', stop);
    send({ request });
    this.busy = true;
    const call = ++this.calls;
    try {
      return await promise;
    } finally {
      child.off('message', onMessage).off('exit', onExit).off('error', reject);
      signal?.removeEventListener('abort', stop);
      // A killed process may end after the next one has been given its request.
      if (call === this.calls) {
        this.busy = false;
        this.idle = setTimeout(() => this.kill(), IDLE_MS).unref();
      }
    }
  }

  kill(): void {
    this.process?.kill('SIGKILL');
    this.process = undefined;
  }

  private start(): ChildProcess {
    const child = fork(packageFile(`dist/${this.entry}`), {
      // Any job may name a TensorFlow backend, whose libraries count only at a process's start.
      env: { ...process.env, ...bindingEnvironment(), ...this.environment },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    const forget = (): void => {
      if (this.process === child) this.process = undefined;
    };
    return child.on('exit', forget).on('error', forget);
  }
}

function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: unknown): void } {
  let settlers!: { resolve(value: T): void; reject(error: unknown): void };
  const promise = new Promise<T>((resolve, reject) => (settlers = { resolve, reject }));
  return { promise, ...settlers };
}

/** On a thread of its own, because the main one may be busy for seconds on end. */
const WATCHDOG = `
  const { workerData: parent } = require('node:worker_threads');
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 200);`;

type Ask = <Answer>(question: unknown) => Promise<Answer>;

/** The child's side. The process ends with its parent, however that ends. */
export function answerParent<Request, Event>(
  answer: (request: Request, signal: AbortSignal, emit: (event: Event) => void, ask: Ask) => Promise<unknown>,
): void {
  const send = (message: FromChild<Event>): void => void process.send!(message, () => undefined);
  if (!process.connected) process.exit(1);
  process.on('disconnect', () => process.exit(1));
  new Worker(WATCHDOG, { eval: true, workerData: process.ppid }).unref();
  // Ctrl-C and service managers signal the whole group. The parent decides how this process stops.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  let stop = new AbortController();
  let asked = deferred<unknown>();
  const ask: Ask = (question) => {
    send({ question });
    return (asked = deferred()).promise as Promise<never>;
  };
  process.on('message', (message: ToChild<Request>) => {
    if ('answer' in message)
      return message.error === undefined
        ? asked.resolve(message.answer)
        : asked.reject(new Error(message.error));
    if ('stop' in message) return stop.abort(new Error('stopped'));
    stop = new AbortController();
    answer(message.request, stop.signal, (event) => send({ event }), ask).then(
      (reply) => send({ reply }),
      (error: unknown) => {
        if (process.env.KAKARI_DEBUG) console.error(error);
        send({ error: messageOf(error), kind: ERRORS.findIndex((kind) => error instanceof kind) });
      },
    );
  });
}
