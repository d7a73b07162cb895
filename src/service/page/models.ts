/* The views of all models and of one. */
import type { StoredCorpus } from '../../store/corpora.js';
import type { StoredModel } from '../../store/models.js';
import type { ExportOffer } from '../http/replies.js';
import { apiPath, call, poll, post, type View } from './api.js';
import { html, replace, update, type Content } from './dom.js';
import { errorBox } from './errors.js';
import { parseBox } from './parse.js';
import {
  amount,
  button,
  card,
  date,
  empty,
  facts,
  heading,
  link,
  optionFacts,
  score,
  table,
} from './parts.js';

const size = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
const tagsOf = ({ tags }: StoredModel): Content =>
  tags.map((tag) => [' ', html('span', { class: 'badge' }, tag)]);

function modelTable(models: readonly StoredModel[]): HTMLElement {
  if (models.length === 0) return empty('There are no models yet. A run publishes one when it ends.');
  return table(models, [
    ['Model', (model) => [link('models', model.reference), tagsOf(model)], 'name'],
    ['Algorithm', ({ summary }) => summary.settings.algorithm],
    ['Tag set', ({ summary }) => summary.tagSet.toUpperCase(), 'wide'],
    ['Accuracy', ({ accuracy }) => score(accuracy?.value), 'figure'],
    ['Scored on', ({ accuracy }) => accuracy?.on, 'wide'],
    ['Size', ({ bytes }) => size(bytes), 'figure wide'],
    ['Published', ({ published }) => date(published), 'wide'],
  ]);
}

export const modelsView: View = (main, { signal }) =>
  poll(signal, async () =>
    update(main, heading('Models'), card('', modelTable(await call(apiPath('models'))))),
  );

export const modelView: View = async (main, { id }) => {
  const model = await call<StoredModel>(apiPath('models', id));
  const { reference, summary, accuracy, run } = model;
  const offers = await call<ExportOffer[]>(apiPath('models', reference, 'exports'));
  const treebanks = (await call<StoredCorpus[]>(apiPath('corpora'))).filter(
    ({ tagSet }) => summary.settings.retokenize || tagSet === summary.tagSet,
  );
  const refused = offers.filter(({ refusal }) => refusal);
  const reasons = facts(Object.fromEntries(refused.map(({ target, refusal }) => [target, refusal])));
  const exporter = ({ target }: ExportOffer): HTMLElement =>
    button(target, async () => {
      const path = apiPath('models', reference, 'exports', target);
      await post(path);
      location.href = path;
    });
  const classifiers = table(Object.entries(summary.classifiers), [
    ['Classifier', ([role]) => role],
    ['Examples', ([, each]) => amount(each.examples), 'figure'],
    ['Features', ([, each]) => amount(each.features), 'figure wide'],
    ['Support vectors', ([, each]) => amount(each.supportVectors), 'figure'],
    ['Epochs', ([, each]) => each.epochs, 'figure wide'],
  ]);
  const corpora = summary.corpora
    .map(({ name, sentences }) => `${name} (${amount(sentences)} sentences)`)
    .join(', ');
  replace(
    main,
    heading(
      [reference, tagsOf(model)],
      [`Published ${date(model.published)}`, run && !run.startsWith('file-') && [' by ', link('runs', run)]],
      html('a', { class: 'button', href: apiPath('models', reference, 'file') }, 'Download'),
    ),
    facts(
      {
        [`Accuracy on ${accuracy?.on}`]: accuracy && `${score(accuracy.value)}%`,
        Algorithm: summary.settings.algorithm,
        'Tag set': summary.tagSet.toUpperCase(),
        Size: size(model.bytes),
      },
      'tiles',
    ),
    card('Try it', parseBox([model])),
    card('Wrong links', errorBox(reference, treebanks)),
    card(
      'Export',
      html('div', { class: 'actions' }, offers.filter(({ refusal }) => !refusal).map(exporter)),
      refused.length > 0 &&
        html(
          'details',
          {},
          html('summary', {}, `Why not ${refused.map(({ target }) => target).join(', ')}?`),
          reasons,
        ),
    ),
    card(
      'How it was trained',
      facts({
        corpus: corpora,
        teacher: summary.teacher && (summary.teacher.name ?? summary.teacher.digest.slice(0, 12)),
        labels: summary.labels?.map(({ name }) => name).join(', '),
        ...optionFacts(summary.settings),
      }),
      classifiers,
    ),
  );
};
