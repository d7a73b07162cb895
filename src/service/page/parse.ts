/* The view that parses a text and draws its trees. */
import type { StoredModel } from '../../store/models.js';
import type { Parsed } from '../http/tasks.js';
import { alert, apiPath, call, post, type View } from './api.js';
import { html, replace } from './dom.js';
import { card, empty, field, heading, table } from './parts.js';

const EXAMPLE = '太郎は花子が読んでいる本を次郎に渡した。';
const MOST_TREES = 50;
/** A wider drawing scrolls, where shrinking it would make it unreadable. */
const LEAST_SCALE = 0.7;

export function treeImage(svg: string, alt: string): HTMLElement {
  // In an image nothing can run, whatever the sentence holds.
  const image = html('img', { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });
  image.onload = () => (image.style.minWidth = `${LEAST_SCALE * image.naturalWidth}px`);
  return html('div', { class: 'scroll' }, image);
}

function tree({ svg, text, bunsetsu }: Parsed['sentences'][number]): HTMLElement {
  const links = table(bunsetsu, [
    ['Bunsetsu', (each) => html('span', { lang: 'ja' }, each.text)],
    ['Head', ({ head }) => html('span', { lang: 'ja' }, bunsetsu[head]?.text ?? '—')],
    ['Type', ({ head, type }) => head >= 0 && type, 'wide'],
    ['Confidence', ({ confidence }) => confidence?.toFixed(2), 'figure'],
    [
      'Morphemes',
      ({ morphemes }) =>
        html(
          'span',
          { lang: 'ja', class: 'muted' },
          morphemes.map(({ surface, pos }) => `${surface}/${pos}`).join(' '),
        ),
      'wide',
    ],
  ]);
  return html(
    'div',
    { class: 'tree' },
    treeImage(svg!, `The tree of ${text}`),
    html('details', {}, html('summary', {}, 'Links and morphemes'), links),
  );
}

interface Choice {
  readonly reference?: string;
  readonly title?: string;
  readonly summary?: StoredModel['summary'];
}

const SHIPPED: readonly Choice[] = [
  { title: 'The starter model' },
  { reference: 'large', title: 'The large model (its first use downloads 1.1 GB)' },
];

/** A box that draws trees with one of the models. */
export function parseBox(models: readonly Choice[]): HTMLElement {
  const choice = html(
    'select',
    {},
    models.map(({ title, reference }) => html('option', {}, title ?? reference)),
  );
  const text = html('textarea', { rows: 2, lang: 'ja', required: true, spellcheck: 'false' });
  const hint = html('p', { class: 'muted' });
  const fault = html('p', { class: 'error', role: 'alert', hidden: true });
  const trees = html('div', { 'aria-live': 'polite' });
  const submit = html('button', { class: 'primary' }, 'Parse');
  const chosen = (): Choice => models[choice.selectedIndex];
  const explain = (): void => {
    const tagSet = chosen().summary?.tagSet ?? 'ipadic';
    const raw = tagSet === 'ipadic';
    hint.textContent = raw
      ? 'Type Japanese text, or paste the output of MeCab or CaboCha. Each arrow runs to a head, and shows its confidence.'
      : `This model reads ${tagSet.toUpperCase()} morphemes: paste them in KNP, CaboCha or MeCab format. One trained with “retokenize” takes raw text.`;
    if (text.value === '' || text.value === EXAMPLE) text.value = raw ? EXAMPLE : '';
  };
  choice.onchange = explain;
  explain();
  const form = html(
    'form',
    {},
    models.length > 1 && field('Model', choice),
    field('Text', text),
    hint,
    submit,
  );
  text.onkeydown = (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      const { sentences } = await post<Parsed>(apiPath('parse'), {
        model: chosen().reference,
        text: text.value,
        svg: true,
      });
      const more =
        sentences.length > MOST_TREES &&
        empty(`These are the first ${MOST_TREES} of ${sentences.length} sentences.`);
      replace(
        trees,
        sentences.length > 0
          ? sentences.slice(0, MOST_TREES).map(tree)
          : empty('There is no sentence in the text.'),
        more,
      );
      alert(undefined, fault);
    } catch (error) {
      replace(trees);
      alert(error, fault);
    }
    submit.disabled = false;
  };
  return html('div', {}, form, fault, trees);
}

export const parseView: View = async (main) => {
  const models = await call<StoredModel[]>(apiPath('models'));
  replace(main, heading('Parse'), card('', parseBox([...SHIPPED, ...models])));
};
