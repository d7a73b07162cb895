/* A model's wrong links on a stored treebank, with the gold and the parsed tree side by side. */
import type { StoredCorpus } from '../../store/corpora.js';
import type { Evaluated } from '../http/tasks.js';
import { alert, apiPath, post } from './api.js';
import { html, replace } from './dom.js';
import { treeImage } from './parse.js';
import { amount, empty, field, score } from './parts.js';

function comparison(error: Evaluated['errors'][number]): HTMLElement {
  const { text, dependent, gold, parsed, confidence, id, line } = error;
  const japanese = (words: string | null): HTMLElement => html('strong', { lang: 'ja' }, words ?? '—');
  const side = (title: string, svg: string): HTMLElement =>
    html(
      'figure',
      {},
      html('figcaption', { class: 'muted' }, title),
      treeImage(svg, `${title} tree of ${text}`),
    );
  return html(
    'div',
    { class: 'tree' },
    html(
      'p',
      {},
      [
        japanese(dependent),
        ' → ',
        japanese(parsed),
        confidence !== undefined && ` (${confidence.toFixed(2)})`,
      ],
      ['; the treebank has ', japanese(gold), ' '],
      html('span', { class: 'muted' }, id ?? `line ${line}`),
    ),
    html('div', { class: 'side-by-side' }, side('Gold', error.goldSvg), side('Parsed', error.parsedSvg)),
  );
}

export function errorBox(model: string, corpora: readonly StoredCorpus[]): HTMLElement {
  if (corpora.length === 0) return empty('No treebank of its tag set is stored. Upload one under New run.');
  const choice = html(
    'select',
    {},
    corpora.map(({ names, digest }) => html('option', { value: digest }, names[0] ?? digest.slice(0, 12))),
  );
  const submit = html('button', { class: 'primary' }, 'Score');
  const fault = html('p', { class: 'error', role: 'alert', hidden: true });
  const found = html('div', { 'aria-live': 'polite' });
  const form = html('form', {}, field('Treebank', choice), submit);
  form.onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      const { scores, intervals, errors, sentences } = await post<Evaluated>(
        apiPath('models', model, 'eval'),
        {
          corpus: choice.value,
        },
      );
      const { accuracy, correct, total } = scores.dependency;
      const summary =
        `${score(accuracy)}% (95% interval ${intervals.dependency.map((end) => score(end)).join(' to ')}) ` +
        `on ${amount(sentences)} sentences. Wrong links: ${amount(total - correct)}.` +
        (errors.length > 0
          ? ` The ${errors.length} most confident follow; the treebank may be at fault.`
          : '');
      replace(found, html('p', {}, summary), errors.map(comparison));
      alert(undefined, fault);
    } catch (error) {
      replace(found);
      alert(error, fault);
    }
    submit.disabled = false;
  };
  return html('div', {}, form, fault, found);
}
