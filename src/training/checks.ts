/* Refuses inputs that cannot be trained together, before any work is done. */
import { KakariError } from '../base/errors.js';
import type { Model } from '../model/model.js';
import { USUAL_UNITS, type Settings } from '../model/settings.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import type { Corpus, CorpusFacts } from '../treebank/corpus.js';

type Tagged = Pick<Corpus, 'tagSet'>;

export function checkTagSet(name: string, { tagSet }: Tagged, corpus: Tagged): void {
  if (tagSet === corpus.tagSet) return;
  throw new KakariError(
    `${name} has ${TAG_SET_NAMES[tagSet]} tags, but the training corpus has ${TAG_SET_NAMES[corpus.tagSet]} tags`,
    'Use one tag set; --retokenize brings treebanks to IPADIC',
  );
}

export function checkOneTeaching(hasLabels: boolean, hasTeacher: boolean): void {
  if (!hasLabels || !hasTeacher) return;
  throw new KakariError(
    'a run learns from labels or from a teacher, but not from both',
    'Label the text with "kakari parse --probabilities", and add that file to --labels',
  );
}

export function checkInputs(
  corpus: CorpusFacts,
  settings: Settings,
  {
    dev,
    from,
    teacher,
  }: { dev?: Tagged; teacher?: Partial<Tagged>; from?: Pick<Model, 'tagSet' | 'settings'> },
): void {
  if (corpus.mostBunsetsu < 3) {
    throw new KakariError(
      'there are no examples to learn from: no sentence has three bunsetsu or more',
      'Use a larger treebank',
    );
  }
  if (teacher && settings.encoder)
    throw new KakariError(
      'a student cannot read an encoder',
      'Train the teacher with --encoder, and the student without',
    );
  if (dev) checkTagSet('the dev corpus', dev, corpus);
  if (teacher?.tagSet && !settings.retokenize) checkTagSet('the teacher', { tagSet: teacher.tagSet }, corpus);
  if (from) checkTagSet('the model to start from', from, corpus);
  if (from) checkSameKind(from.settings, settings);
}

function checkSameKind(from: Settings, settings: Settings): void {
  const differing = (['algorithm', 'features', 'learner', 'degree'] as const).find(
    (key) => from[key] !== settings[key],
  );
  if (differing) {
    throw new KakariError(
      `the model to start from has ${differing} ${from[differing]}`,
      `Leave out --${differing}`,
    );
  }
  const { units = USUAL_UNITS } = from;
  if (units !== (settings.units ?? USUAL_UNITS))
    throw new KakariError(`the model to start from has ${units} units`, 'Leave out --units');
  if (!from.encoder !== !settings.encoder)
    throw new KakariError('the model to start from has no encoder', 'Leave out --encoder or --from');
  if (from.members?.length !== settings.members?.length) {
    throw new KakariError('the model to start from has other members', 'Leave out --members and --shards');
  }
  from.members?.forEach((member, index) => checkSameKind(member, settings.members![index]));
}
