/* The pieces that several views share. */
import type { RunSummary } from '../../queue/run.js';
import type { StoredText } from '../../store/texts.js';
import { alert } from './api.js';
import { html, type Content } from './dom.js';

export const KIND_NAMES = { train: 'Training', cv: 'Cross-validation', sweep: 'Sweep', label: 'Labelling' };

export const score = (value?: number): string => value?.toFixed(2) ?? '';
export const amount = (value?: number): string => value?.toLocaleString('en-US') ?? '';

export function clock(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  if (hours > 0) return `${hours} h ${minutes} min`;
  return minutes > 0 ? `${minutes} min ${whole % 60} s` : `${whole} s`;
}

export function date(time: string): string {
  return new Date(time).toLocaleString(undefined, {
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
  });
}

export function link(section: 'runs' | 'models', id: string, text = id): HTMLElement {
  return html('a', { href: `#/${section}/${encodeURIComponent(id)}` }, text);
}

export function badge(state: string): HTMLElement {
  return html('span', { class: `badge ${state}` }, state);
}

export function progress({ done, secondsLeft }: Pick<RunSummary, 'done' | 'secondsLeft'>): HTMLElement {
  const left = secondsLeft === undefined ? '' : `, ${clock(secondsLeft)} left`;
  return html(
    'div',
    { class: 'progress' },
    html('progress', { value: done.toFixed(3) }),
    html('small', {}, `${Math.floor(100 * done)}%${left}`),
  );
}

export function button(label: string, action: () => Promise<unknown>): HTMLElement {
  const onclick = (): Promise<void> => action().then(() => alert(), alert);
  return html('button', { type: 'button', onclick }, label);
}

export function heading(title: Content, about?: Content, ...actions: Content[]): HTMLElement {
  const text = html(
    'div',
    {},
    html('h1', {}, title),
    about !== undefined && html('p', { class: 'muted' }, about),
  );
  return html('div', { class: 'heading' }, text, html('div', { class: 'actions' }, actions));
}

export function card(title: Content, ...content: Content[]): HTMLElement {
  return html('section', { class: 'card' }, title && html('h2', {}, title), content);
}

export function empty(...content: Content[]): HTMLElement {
  return html('p', { class: 'empty' }, content);
}

/** `figure` sets a column to the right; `wide` drops it from a narrow window. */
export type Column<Row> = readonly [title: string, cell: (row: Row) => Content, classes?: string];

export function table<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  strong?: (row: Row) => boolean,
): HTMLElement {
  const head = html(
    'tr',
    {},
    columns.map(([title, , classes]) => html('th', { class: classes, scope: 'col' }, title)),
  );
  const body = rows.map((row) =>
    html(
      'tr',
      { class: strong?.(row) && 'strong' },
      columns.map(([, cell, classes]) => html('td', { class: classes }, cell(row))),
    ),
  );
  return html(
    'div',
    { class: 'scroll' },
    html('table', {}, html('thead', {}, head), html('tbody', {}, body)),
  );
}

/** Names and values. Those with no value are left out. */
export function facts(entries: Record<string, Content>, classes = 'facts'): HTMLElement {
  const known = Object.entries(entries).filter(
    ([, value]) => value !== undefined && value !== '' && value !== false,
  );
  return html(
    'dl',
    { class: classes },
    known.map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value))),
  );
}

/** Training options as `facts` takes them. */
export function optionFacts(options: object = {}): Record<string, Content> {
  const show = (value: unknown): string => {
    if (typeof value === 'boolean') return value ? 'yes' : 'no';
    if (Array.isArray(value)) return value.map((item) => item.algorithm ?? show(item)).join(', ') || 'none';
    if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(3)));
    return typeof value === 'object' ? JSON.stringify(value) : String(value);
  };
  const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [words(name), show(value)]));
}

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  return html(
    'label',
    { class: 'field' },
    html('span', {}, label),
    control,
    hint && html('small', { class: 'muted' }, hint),
  );
}

export const input = (name: string, placeholder = ''): HTMLInputElement =>
  html('input', { name, placeholder, autocomplete: 'off' });

export function select(name: string, values: readonly string[], none: string): HTMLSelectElement {
  return html(
    'select',
    { name },
    html('option', { value: '' }, none),
    values.map((value) => html('option', {}, value)),
  );
}

export function describeText({ names, source, lines }: StoredText): string {
  return `${names[0] ?? source} (${amount(lines)} lines)`;
}

/** A file input. `store` is given the file, and gives what to say in `said`; its errors go to `fault`. */
export function filePicker(
  said: HTMLElement,
  fault: HTMLElement,
  store: (file: File) => Promise<string>,
): HTMLElement {
  const picker = html('input', { type: 'file' });
  picker.onchange = async () => {
    const file = picker.files?.[0];
    if (!file) return;
    alert(undefined, fault);
    said.textContent = `Reading ${file.name}…`;
    said.textContent = await store(file).catch((error: unknown) => (alert(error, fault), ''));
    picker.value = '';
  };
  return picker;
}

export function tick(name: string, label: string, checked = false): HTMLElement {
  return html('label', { class: 'tick' }, html('input', { type: 'checkbox', name, checked }), label);
}
