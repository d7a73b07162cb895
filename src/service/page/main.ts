/* The page's router. An address is `#/SECTION` or `#/SECTION/ID`. */
import type { ServiceInfo } from '../http/routes.js';
import { alert, apiPath, call, Refusal, type View } from './api.js';
import { html, replace } from './dom.js';
import { labelView } from './label.js';
import { modelsView, modelView } from './models.js';
import { parseView } from './parse.js';
import { card, field, heading } from './parts.js';
import { runView } from './run.js';
import { runsView } from './runs.js';
import { submitView } from './submit.js';
import { workersView } from './workers.js';

const VIEWS = new Map<string, View>([
  ['runs', runsView],
  ['runs/', runView],
  ['new', submitView],
  ['label', labelView],
  ['models', modelsView],
  ['models/', modelView],
  ['parse', parseView],
  ['workers', workersView],
]);

let leaving = new AbortController();

function signIn(main: HTMLElement): void {
  const token = html('input', {
    type: 'password',
    required: true,
    pattern: '[!-~]+',
    autocomplete: 'current-password',
  });
  const form = html('form', {}, field('Token', token), html('button', { class: 'primary' }, 'Sign in'));
  form.onsubmit = (event) => {
    event.preventDefault();
    call(apiPath('session'), { method: 'POST', headers: { Authorization: `Bearer ${token.value}` } }).then(
      show,
      (error: Refusal) => alert(error.status === 401 ? new Refusal('that is not the token.', 401) : error),
    );
  };
  replace(main, heading('Sign in', 'Give the token that the server was started with.'), card('', form));
  token.focus();
}

async function show(): Promise<void> {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const [, section = 'runs', id = ''] = location.hash.split('/');
  for (const tab of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
    tab.ariaCurrent = tab.hash === `#/${section}` ? 'page' : null;
  }
  // A view that is slow to load then fills an element that is no longer on the page.
  const main = html('main');
  document.querySelector('main')!.replaceWith(main);
  alert();
  try {
    const info = await call<ServiceInfo>(apiPath('service'));
    document.getElementById('board')!.hidden = !info.redis;
    await (VIEWS.get(id ? `${section}/` : section) ?? runsView)(main, {
      id: decodeURIComponent(id),
      info,
      signal,
    });
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) signIn(main);
    else if (!signal.aborted) alert(error);
  }
}

addEventListener('hashchange', show);
await show();
