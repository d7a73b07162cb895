/* The view of one run, which follows it as it goes. */
import type { StoredCorpus } from '../../store/corpora.js';
import type { StoredText } from '../../store/texts.js';
import type { Job, Run } from '../../queue/run.js';
import { alert, apiPath, call, post, Refusal, type View } from './api.js';
import { html, update, type Content } from './dom.js';
import { epochCards, foldCards, sweepCards } from './results.js';
import { amount, badge, button, card, clock, date, facts, heading, KIND_NAMES, link } from './parts.js';
import { describeText, optionFacts, progress, score, table } from './parts.js';

const isOver = ({ state }: Run): boolean => ['completed', 'failed', 'cancelled'].includes(state);
const took = ({ started, ended }: Pick<Job, 'started' | 'ended'>): Content =>
  started && ended && clock((Date.parse(ended) - Date.parse(started)) / 1000);

function actions(run: Run, follow: () => void): Content {
  const { id, state, result } = run;
  const path = (...rest: string[]): string => apiPath('runs', id, ...rest);
  const remove = async (): Promise<void> => {
    if (!confirm('Remove this run and its results? Its model stays.')) return;
    await call(path(), { method: 'DELETE' });
    location.hash = '#/runs';
  };
  return [
    (result?.cv ?? result?.sweep) && html('a', { class: 'button', href: path('table.csv') }, 'CSV'),
    result?.parses && html('a', { class: 'button', href: path('parses') }, 'Parses'),
    result?.labelled && html('a', { class: 'button primary', href: path('labels') }, 'Download'),
    (state === 'failed' || state === 'cancelled') && button('Retry', () => post(path('retry')).then(follow)),
    isOver(run) ? button('Remove', remove) : button('Cancel', () => post(path('cancel'))),
  ];
}

function overview(run: Run): Content {
  const { state, result, accuracy, model, at, error } = run;
  if (error) return html('p', { class: 'error' }, error);
  if (!result) {
    const why = { scheduled: at && `It starts at ${date(at)}.`, waiting: 'It is waiting for a worker.' }[
      state as string
    ];
    return card('', progress(run), why && html('p', { class: 'muted' }, why));
  }
  const sentence = (result.cv?.pooled ?? result.sweep?.ranking[0] ?? result.scores)?.sentence.accuracy;
  const percent = (value?: number): Content => value !== undefined && `${score(value)}%`;
  const notes = result.labelled?.notes.map((note) => html('p', { class: 'muted' }, `Note: ${note}.`));
  return [
    facts(
      {
        'Dependency accuracy': percent(accuracy),
        'Sentence accuracy': percent(sentence),
        Sentences: amount(result.labelled?.sentences),
        Time: took(run),
        Model: model && link('models', model),
      },
      'tiles',
    ),
    notes,
  ];
}

function jobTable(jobs: readonly Job[]): HTMLElement {
  const notes = ({ error, starts, resumed, forecast, state, role, epoch }: Job): Content => {
    const parts = [
      state === 'running' && role && `${role}, epoch ${epoch}`,
      state === 'running' &&
        forecast &&
        `expected ${clock(forecast.seconds)}, ${amount(forecast.megabytes)} MB`,
      starts > 1 && `start ${starts}`,
      resumed && `resumed at epoch ${resumed.epoch}`,
      error,
    ];
    return html('small', { class: 'muted' }, parts.filter(Boolean).join('; '));
  };
  return table(jobs, [
    ['Job', (job) => [job.label, notes(job)], 'name'],
    ['State', (job) => (job.state === 'running' ? progress(job) : badge(job.state))],
    ['Accuracy', ({ accuracy }) => score(accuracy), 'figure'],
    ['Time', took, 'figure wide'],
    ['Worker', ({ worker }) => worker, 'wide'],
    ['Engine', ({ engine }) => engine, 'wide'],
  ]);
}

function helperCard(jobs: readonly Job[]): Content {
  const helpers = jobs.flatMap(({ label, helpers = [] }) => helpers.map((helper) => ({ label, ...helper })));
  return (
    helpers.length > 0 &&
    card(
      'Helpers',
      html('p', { class: 'muted' }, 'These workers share a job’s SVM, by scoring slices of its examples.'),
      table(helpers, [
        ['Worker', ({ worker, label }) => [worker, html('small', { class: 'muted' }, label)], 'name'],
        ['State', ({ active }) => (active ? 'Helping' : 'Done')],
        ['Slices', ({ slices }) => amount(slices), 'figure'],
        ['Engine', ({ engine }) => engine, 'wide'],
      ]),
    )
  );
}

function specFacts({ spec, priority }: Run, corpora: readonly (StoredCorpus | StoredText)[]): HTMLElement {
  const { kind, name, corpus, dev, options, grid, engine, parse, ...rest } = spec;
  const describe = (digest?: string): Content => {
    const stored = corpora.find((each) => each.digest === digest);
    if (!stored) return digest?.slice(0, 12);
    if ('lines' in stored) return describeText(stored);
    return `${stored.names[0] ?? stored.sources.map((source) => source.name).join(', ')} (${amount(stored.sentences)} sentences)`;
  };
  return facts({
    corpus: describe(corpus),
    dev: describe(dev),
    ...optionFacts({ ...options, ...grid, ...rest, ...parse, ...engine, priority }),
    'user dictionary': describe(parse?.userDictionary),
  });
}

export const runView: View = async (main, { id, signal }) => {
  const first = await call<Run>(apiPath('runs', id));
  const corpora = await call<(StoredCorpus | StoredText)[]>(
    apiPath(first.kind === 'label' ? 'texts' : 'corpora'),
  );
  const show = (run: Run): void => {
    const about = [KIND_NAMES[run.kind], run.name && id, `submitted ${date(run.submitted)}`]
      .filter(Boolean)
      .join(' · ');
    update(
      main,
      heading([run.name ?? id, ' ', badge(run.state)], about, actions(run, follow)),
      overview(run),
      run.result?.cv && foldCards(run.result.cv),
      run.result?.sweep && sweepCards(run.result.sweep),
      run.kind !== 'label' && epochCards(run),
      card('Jobs', jobTable(run.jobs)),
      helperCard(run.jobs),
      card('What was asked', specFacts(run, corpora)),
    );
  };
  function follow(): void {
    if (signal.aborted) return;
    const events = new EventSource(apiPath('runs', id, 'events'));
    signal.addEventListener('abort', () => events.close());
    events.onopen = () => alert();
    events.onerror = () => {
      alert(new Refusal('the connection was lost. Trying again.', 0));
      // A browser tries again by itself only when there was no answer at all.
      if (events.readyState === EventSource.CLOSED) setTimeout(follow, 3000);
    };
    events.addEventListener('fault', ({ data }) => {
      events.close();
      alert(new Refusal(JSON.parse(data).error, 0));
    });
    events.addEventListener('run', ({ data }) => {
      const run: Run = JSON.parse(data);
      // A cancelled run's solvers take a moment to stop.
      if (isOver(run)) events.close();
      if (isOver(run) && run.jobs.some(({ state }) => state === 'running')) setTimeout(follow, 1000);
      show(run);
    });
  }
  show(first);
  if (!isOver(first)) follow();
};
