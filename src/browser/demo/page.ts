/* The demo's page. The build puts the worker's code, the model and the dictionary in the same file. */
import type { Drawn, Reply, Request } from './worker.js';

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const input = byId<HTMLTextAreaElement>('text');
const save = byId<HTMLAnchorElement>('save');
const [status, trees] = [byId('status'), byId('trees')];

const worker = new Worker(
  URL.createObjectURL(new Blob([JSON.parse(byId('worker').textContent)], { type: 'text/javascript' })),
);
const send = (request: Request): void => worker.postMessage(request);

/** The text that the worker has in hand. */
let pending: string | undefined;

function parse(): void {
  if (pending === undefined) send({ text: (pending = input.value) });
}

function figure({ svg, predicates }: Drawn): HTMLElement {
  const element = document.createElement('figure');
  element.append(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
  const caption = element.appendChild(document.createElement('figcaption'));
  for (const { lemma, arguments: found } of predicates) {
    const line = caption.appendChild(document.createElement('div'));
    line.appendChild(document.createElement('b')).textContent = lemma;
    line.append(found.map((argument) => `　${argument.case}：${argument.text}`).join(''));
  }
  return element;
}

function show(reply: Reply): void {
  const failed = 'error' in reply;
  status.className = failed ? 'error' : '';
  save.hidden = failed || reply.count === 0;
  trees.replaceChildren(...(failed ? [] : reply.drawn.map(figure)));
  if (failed) return void (status.textContent = reply.error);
  const { count, drawn, json, ms } = reply;
  const shown = count > drawn.length ? `（図は最初の ${drawn.length} 文）` : '';
  status.textContent = `${count} 文、${Math.ceil(ms)} ms${shown}`;
  URL.revokeObjectURL(save.href);
  save.href = URL.createObjectURL(new Blob([json], { type: 'application/jsonl' }));
}

worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
  const stale = pending !== input.value;
  pending = undefined;
  show(data);
  if (stale) parse();
});
worker.addEventListener('error', ({ message }) => show({ error: message || 'The parser could not start.' }));
input.addEventListener('input', parse);

const files: Record<string, string> = {};
for (const element of document.querySelectorAll<HTMLElement>('[data-file]')) {
  files[element.dataset.file!] = `data:application/gzip;base64,${element.textContent}`;
  element.remove();
}
send({ files });
parse();
