/* The table of export targets, and the checks that all of them share. */
import { KakariError } from '../base/errors.js';
import { checkWritable } from '../base/files.js';
import type { Model } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import { cabocha } from './cabocha.js';
import { compiled } from './compiled.js';
import { jdepp } from './jdepp.js';
import { libsvm } from './libsvm.js';
import { refusal, type Exported, type ExportOptions, type Target } from './target.js';
import { tinysvm } from './tinysvm.js';

export type { Exported, ExportOptions };

const TARGETS = { libsvm, tinysvm, cabocha, jdepp, compiled } satisfies Record<string, Target>;

export type ExportTarget = keyof typeof TARGETS;
export const EXPORT_TARGETS = Object.keys(TARGETS) as ExportTarget[];

/** Refuses settings whose model the target could not run, so that a run can fail before it trains. */
export function checkExport(settings: Settings, target: ExportTarget): void {
  if (!EXPORT_TARGETS.includes(target))
    throw new KakariError(
      `there is no export target "${target}"`,
      `Choose from ${EXPORT_TARGETS.join(', ')}`,
    );
  if (settings.learner === 'network' && target !== 'compiled')
    throw refusal(
      `${target} runs SVMs, and this model is a network`,
      target === 'cabocha' || target === 'jdepp' ? `--for ${target}` : '--learner svm',
    );
  TARGETS[target].check(settings);
}

/** Writes a model for another program to run. `path` is a folder for `jdepp`, else a file. */
export async function exportModel(
  model: Model,
  target: ExportTarget,
  path: string,
  options: ExportOptions = {},
): Promise<Exported> {
  checkExport(model.settings, target);
  if (path === '') throw new KakariError('the path to export to is empty', 'Name a file or folder');
  if (options.examples && !TARGETS[target].takesExamples) {
    const takers = EXPORT_TARGETS.filter((name) => TARGETS[name].takesExamples);
    throw new KakariError(
      `the ${target} export takes no examples`,
      `Drop --examples, or export to ${takers.join(' or ')}`,
    );
  }
  if (options.dev && target !== 'compiled') {
    throw new KakariError(`the ${target} export measures no accuracy`, 'Drop --dev, or export to compiled');
  }
  for (const suffix of TARGETS[target].suffixes ?? ['']) await checkWritable(path + suffix, options.inputs);
  return TARGETS[target].write(model, path, options);
}
