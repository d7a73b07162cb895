/* The form that submits a training, a cross-validation or a sweep. */
import type { StoredCorpus } from '../../store/corpora.js';
import type { StoredModel } from '../../store/models.js';
import type { StoredText } from '../../store/texts.js';
import type { Uploaded } from '../http/tasks.js';
import type { ServiceInfo } from '../http/routes.js';
import type { Run } from '../../queue/run.js';
import { alert, apiPath, call, post, Refusal, upload, type View } from './api.js';
import { html, replace } from './dom.js';
import {
  amount,
  card,
  describeText,
  field,
  filePicker,
  heading,
  input,
  KIND_NAMES,
  select,
  tick,
} from './parts.js';

/** The style sheet shows it only for these kinds of run. */
function only(kinds: string, element: HTMLElement): HTMLElement {
  element.dataset.kinds = kinds;
  return element;
}

/** What is not a number is sent as it is, for the server to refuse by name. */
const numberOr = (text: string): number | string => (Number.isFinite(Number(text)) ? Number(text) : text);

function gridOf(text: string): Record<string, unknown[]> {
  const axes = text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => {
      const [key, values] = line.split('=').map((part) => part.trim());
      if (!values)
        throw new Refusal(`the grid line “${line}” has no values. Write it like cost=1e-5,1e-4.`, 0);
      return [
        key,
        values
          .split(/[\s,]+/)
          .filter(Boolean)
          .map(numberOr),
      ];
    });
  return Object.fromEntries(axes);
}

function requestOf(form: HTMLFormElement): object {
  const data = new FormData(form);
  const text = (name: string): string | undefined => String(data.get(name) ?? '').trim() || undefined;
  const number = (name: string): unknown => text(name) && numberOr(text(name)!);
  const [kind, dev, goal, target] = ['kind', 'dev', 'goal', 'export'].map(text);
  const byFolds = kind === 'cv' || (kind === 'sweep' && !dev);
  return {
    ...{
      kind,
      dev,
      corpus: text('corpus'),
      name: text('name'),
      publish: text('publish'),
      from: text('from'),
      labels: text('labels'),
    },
    options: {
      ...(goal && Object.fromEntries([goal.split(' ')])),
      ...{ algorithm: text('algorithm'), features: text('features') },
      ...Object.fromEntries(
        ['degree', 'cost', 'beam', 'maxEpochs', 'seed'].map((name) => [name, number(name)]),
      ),
      retokenize: data.has('retokenize') || undefined,
    },
    folds: byFolds ? (number('folds') ?? 5) : undefined,
    grid: kind === 'sweep' ? gridOf(text('grid') ?? '') : undefined,
    ...(kind === 'cv' && { final: data.has('final') || undefined, parses: data.has('parses') || undefined }),
    curves: (kind !== 'train' && data.has('curves')) || undefined,
    export: target && [target],
    gpu: data.has('gpu') || undefined,
    spread: number('spread'),
    priority: number('priority'),
    at: text('at') && new Date(text('at')!).toISOString(),
  };
}

async function corpusCard(info: ServiceInfo): Promise<HTMLElement> {
  const corpus = html('select', { name: 'corpus', required: true });
  const dev = html('select', { name: 'dev' });
  const said = html('p', { class: 'muted', role: 'status' });
  const fault = html('p', { class: 'error', role: 'alert', hidden: true });
  const list = async (uploaded?: string): Promise<void> => {
    const corpora = await call<StoredCorpus[]>(apiPath('corpora'));
    for (const [box, none] of [
      [corpus, corpora.length > 0 ? 'Choose one' : 'Upload one first'],
      [dev, 'None'],
    ] as const) {
      const chosen = box.value || (box === corpus && uploaded) || '';
      const options = corpora.map(({ digest, names, sources, sentences }) =>
        html(
          'option',
          { value: digest },
          `${(names.length > 0 ? names : sources.map(({ name }) => name)).join(', ')} (${amount(sentences)} sentences)`,
        ),
      );
      replace(box, html('option', { value: '' }, none), options);
      box.value = chosen;
    }
  };
  const picker = filePicker(said, fault, async (file) => {
    const {
      digest,
      names,
      sentences,
      documents,
      skipped,
      faults: [first],
    } = await upload<Uploaded>('corpora', file, info);
    await list(digest);
    const skips = first
      ? ` Skipped ${amount(skipped)}, the first at line ${first.line}: ${first.reason}.`
      : '';
    return `Stored ${names[0]}: ${amount(sentences)} sentences in ${amount(documents)} documents.${skips}`;
  });
  const [texts] = await Promise.all([call<StoredText[]>(apiPath('texts')), list()]);
  const labels = html(
    'select',
    { name: 'labels' },
    html('option', { value: '' }, 'None'),
    texts.map((each) => html('option', { value: each.digest }, describeText(each))),
  );
  const fields = [
    field('Train on', corpus),
    field('Dev corpus', dev, 'A sweep with a dev corpus uses no folds.'),
    field('Upload a treebank', picker, 'KNP, CaboCha or CoNLL-U; may be gzipped.'),
    field("A teacher's output", labels, 'To learn from as well. Upload it as a text.'),
  ];
  return card('Corpus', html('div', { class: 'fields large' }, fields), said, fault);
}

export const submitView: View = async (main, { info }) => {
  const { choices } = info;
  const [corpora, models] = await Promise.all([corpusCard(info), call<StoredModel[]>(apiPath('models'))]);
  const fault = html('p', { class: 'error', role: 'alert', hidden: true });
  const kinds = (['train', 'cv', 'sweep'] as const).map((value) =>
    html(
      'label',
      {},
      html('input', { type: 'radio', name: 'kind', value, checked: value === 'train' }),
      KIND_NAMES[value],
    ),
  );
  const goals = [
    ...choices.preset.map((name) => `preset ${name}`),
    ...choices.for.map((name) => `for ${name}`),
  ];
  const grid = html('textarea', { name: 'grid', rows: 3, spellcheck: 'false' }, 'cost=1e-5,1e-4,1e-3');
  const form = html(
    'form',
    {},
    card(
      '',
      html('div', { class: 'kinds', role: 'radiogroup', 'aria-label': 'Kind of run' }, kinds),
      html(
        'div',
        { class: 'fields large' },
        field('Run name', input('name', 'Any text')),
        field('Publish the model as', input('publish', "The run's name or id")),
        only('cv sweep', field('Folds', input('folds', '5'))),
      ),
      only('sweep', field('Grid', grid, `A line for each option to vary: ${choices.grid.join(', ')}.`)),
      only('cv', tick('final', 'End by training a model on all the data')),
      only('cv', tick('parses', 'Keep the out-of-fold parses')),
      only('cv sweep', tick('curves', 'Plot held-out accuracy by epoch, which takes a little longer', true)),
    ),
    corpora,
    card(
      'Model',
      html(
        'div',
        { class: 'fields' },
        field('Preset', select('goal', goals, 'None')),
        field('Algorithm', select('algorithm', choices.algorithm, 'Default')),
        field('Features', select('features', choices.features, 'Default')),
        field(
          'Start from',
          select(
            'from',
            models.map(({ reference }) => reference),
            'Nothing',
          ),
        ),
        field('Export to', select('export', choices.export, 'Nothing')),
        Object.entries({
          degree: 'Degree',
          cost: 'Cost',
          beam: 'Beam',
          maxEpochs: 'Most epochs',
          seed: 'Seed',
        }).map(([name, label]) => field(label, input(name, 'Default'))),
      ),
      tick('retokenize', 'Retokenize the treebank, so that the model takes raw text'),
    ),
    card(
      'Queue',
      html(
        'div',
        { class: 'fields large' },
        field('Priority', input('priority', '100'), '1 goes first.'),
        field('Workers for one SVM', input('spread', 'Automatic'), 'A number, or “off”.'),
        field('Start at', html('input', { name: 'at', type: 'datetime-local' })),
      ),
      tick('gpu', 'Only on a worker with a GPU'),
    ),
    fault,
    html('button', { class: 'primary' }, 'Submit'),
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      location.hash = `#/runs/${(await post<Run>(apiPath('runs'), requestOf(form))).id}`;
    } catch (error) {
      alert(error, fault);
      fault.scrollIntoView({ block: 'nearest' });
    }
  };
  replace(main, heading('New run'), form);
};
