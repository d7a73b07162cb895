/* From the options given to the settings of a model. */
import { z } from 'zod';
import { KakariError } from '../../base/errors.js';
import { checkExport } from '../../export/export.js';
import { DYNAMIC_KINDS, type FeatureSet } from '../../features/feature-set.js';
import { FEATURE_SETS } from '../../features/feature-sets.js';
import { simpleAlgorithm } from '../../parsers/algorithms.js';
import type { Settings } from '../../model/settings.js';
import { algorithmDefaults, checkAlgorithm, ENCODER_DEFAULTS } from './algorithm-rules.js';
import { LEARNER_EPOCHS } from './epochs.js';
import { linkOptions, MOST_MEMBERS, trainOptionsSchema, type Member, type TrainOptions } from './schema.js';
import { PRESETS, TARGET_DEFAULTS } from './presets.js';
import { validate } from './validate.js';

const COMMITTEE: Member[] = [
  { algorithm: 'tournament' },
  { algorithm: 'all-pairs' },
  { algorithm: 'tournament', learner: 'network' },
];
/** A member's best trees are how it says what else a link might be. */
const COMMITTEE_BEAM = 5;

export function withoutUndefined<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
}

/** Checks the options and fills in the rest, from the preset, the target, the model to start `from`, or the defaults. */
export function resolveSettings(given: TrainOptions = {}, from?: Settings): Settings {
  const { preset, for: target, ...own } = withoutUndefined(validate(trainOptionsSchema, given));
  if (preset && target) throw new KakariError('--preset and --for each choose the model', 'Give one of them');
  const options = {
    ...(from && inherited(from)),
    ...(preset && PRESETS[preset]),
    ...(target && TARGET_DEFAULTS[target]),
    ...own,
  };
  const settings = options.algorithm === 'committee' ? fillInCommittee(options) : fillIn(options);
  if (!settings.members && (own.members || own.shards)) {
    throw new KakariError('only a committee has members and shards', 'Add --algorithm committee');
  }
  if (target) checkExport(settings, target);
  return settings;
}

function inherited({ size, shard, members, dynamic, ...settings }: Settings): TrainOptions {
  const own = { ...settings, dynamic: [...dynamic] };
  if (!members) return own;
  // Each member keeps its own settings; the committee's would overrule them.
  const { algorithm, features, learner, degree, beam, chunker, linkTypes, retokenize, compile } = own;
  const kept = members
    .filter(({ encoder }) => !encoder)
    .map(inherited)
    .map((member) => z.object(linkOptions.shape).partial().parse(member));
  return {
    algorithm,
    features,
    learner,
    degree,
    beam,
    chunker,
    linkTypes,
    retokenize,
    compile,
    members: kept,
    ...(own.encoder && { encoder: own.encoder }),
  };
}

/** A member takes the committee's options where it has none of its own. The committee chunks and types. */
function fillInCommittee({ members: given, shards = 1, encoder, ...shared }: TrainOptions): Settings {
  const kinds: Member[] = given ?? (shards > 1 ? [{}] : COMMITTEE);
  const members = kinds.flatMap((member) => {
    const { algorithm = 'tournament' } = member;
    if (algorithm === 'committee' || algorithm === 'single-scan') {
      throw new KakariError(`a committee cannot have a ${algorithm} member`, 'Choose parsers of bunsetsu');
    }
    const parts = { algorithm, chunker: false, linkTypes: false, compile: false };
    const settings = fillIn({ ...shared, ...withoutUndefined(member), ...parts });
    if (shards === 1) return [settings];
    return Array.from({ length: shards }, (_, index) => ({ ...settings, shard: { index, of: shards } }));
  });
  if (encoder) {
    const { features, seed, size, retokenize } = shared;
    members.push(fillIn({ encoder, features, seed, size, retokenize, chunker: false, linkTypes: false }));
  }
  if (members.length > MOST_MEMBERS) {
    throw new KakariError(`the committee would have ${members.length} members`, `Keep to ${MOST_MEMBERS}`);
  }
  return {
    ...fillIn({ ...shared, beam: shared.beam ?? COMMITTEE_BEAM }),
    ...(encoder && { encoder }),
    members,
  };
}

function fillIn(given: TrainOptions): Settings {
  const { encoder, algorithm = encoder ? 'all-pairs' : 'tournament', features = 'general' } = given;
  const defaults = encoder ? ENCODER_DEFAULTS : algorithmDefaults({ ...given, algorithm, features });
  const options = { ...defaults, ...withoutUndefined(given) };
  const { learner = 'svm', degree = 3, size, maxExamples, units } = options;
  const set: FeatureSet = FEATURE_SETS[features];
  const simple = simpleAlgorithm(algorithm);
  const dynamic =
    options.dynamic ?? { none: [], paper: simple?.dynamic ?? [], all: DYNAMIC_KINDS }[set.dynamic];
  return checkAlgorithm({
    algorithm,
    features,
    learner,
    dynamic: DYNAMIC_KINDS.filter((kind) => dynamic.includes(kind)),
    degree,
    cost: options.cost ?? set.cost(degree, algorithm),
    tolerance: options.tolerance ?? (set.averaged && learner === 'svm' && !simple?.online ? 0.2 : 0.1),
    maxEpochs: options.maxEpochs ?? LEARNER_EPOCHS[learner],
    seed: options.seed ?? 1,
    beam: options.beam ?? simple?.beam ?? 1,
    chunker: options.chunker ?? true,
    linkTypes: options.linkTypes ?? true,
    retokenize: options.retokenize ?? false,
    compile: options.compile ?? false,
    ...(encoder && { encoder }),
    ...(units && { units }),
    ...(size && { size }),
    ...(maxExamples && { maxExamples }),
  });
}
