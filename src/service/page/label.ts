/* The form that submits a labelling. */
import type { Run } from '../../queue/run.js';
import type { StoredModel } from '../../store/models.js';
import type { StoredText } from '../../store/texts.js';
import { alert, apiPath, call, post, upload, type View } from './api.js';
import { html, replace } from './dom.js';
import { amount, card, describeText, field, filePicker, heading, input, select, tick } from './parts.js';

export const labelView: View = async (main, { info }) => {
  const fault = html('p', { class: 'error', role: 'alert', hidden: true });
  const said = html('p', { class: 'muted', role: 'status' });
  const text = html('select', { name: 'text', required: true });
  const words = html('select', { name: 'userDictionary' });
  const list = async (uploaded = ''): Promise<void> => {
    const texts = await call<StoredText[]>(apiPath('texts'));
    for (const [box, none] of [
      [text, texts.length > 0 ? 'Choose one' : 'Upload one first'],
      [words, 'None'],
    ] as const) {
      const chosen = box.value || (box === text ? uploaded : '');
      const options = texts.map((each) => html('option', { value: each.digest }, describeText(each)));
      replace(box, html('option', { value: '' }, none), options);
      box.value = chosen;
    }
  };
  const picker = filePicker(said, fault, async (file) => {
    const { digest, names, lines } = await upload<StoredText>('texts', file, info);
    await list(digest);
    return `Stored ${names[0]}: ${amount(lines)} lines.`;
  });
  const [models] = await Promise.all([call<StoredModel[]>(apiPath('models')), list()]);
  const fields = (...content: HTMLElement[]): HTMLElement => html('div', { class: 'fields large' }, content);
  const form = html(
    'form',
    {},
    card(
      'Input',
      fields(
        field('Text to label', text),
        field('Upload a file', picker, 'Raw text, documents or morphemes; may be gzipped.'),
        field('Sentences', select('split', info.choices.split, 'Default')),
        field('Field of text', input('field', 'text'), 'For JSON Lines, CSV and TSV.'),
        field('User dictionary', words),
      ),
      said,
    ),
    card(
      'Run',
      fields(
        field(
          'Model',
          select('model', ['large', ...models.map(({ reference }) => reference)], 'The starter model'),
        ),
        field('Output format', select('output', info.choices.output, 'Default')),
        field('Run name', input('name', 'Any text')),
      ),
      tick('probabilities', "Keep the model's doubts, for a student to learn from"),
    ),
    fault,
    html('button', { class: 'primary' }, 'Submit'),
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    const given = [...new FormData(form)].filter(([, value]) => value !== '');
    const { text: corpus, model, name, probabilities, ...others } = Object.fromEntries(given);
    const parse = { ...others, probabilities: probabilities && true };
    try {
      location.hash = `#/runs/${(await post<Run>(apiPath('runs'), { kind: 'label', corpus, model, name, parse })).id}`;
    } catch (error) {
      alert(error, fault);
    }
  };
  replace(
    main,
    heading('Label a text', 'The workers share it in shards, and give its sentences in order.'),
    form,
  );
};
