import type { Question } from '../features/feature-set.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import type { Algorithm } from '../parsers/algorithm.js';
import { ALGORITHMS } from '../parsers/algorithms.js';
import { cascaded } from '../parsers/cascaded.js';
import { deliberate } from '../parsers/committee.js';
import { combine } from '../parsers/preference.js';
import type { Judge, Linker, OpenJudge } from './judge.js';
import { memberPrefix } from './model.js';
import type { Settings } from './settings.js';
import { openSingleScan } from './single-scan.js';

type OpenLinker = (settings: Settings, open: OpenJudge) => Linker;

export function openLinksJudge(
  { features, dynamic }: Settings,
  open: OpenJudge,
  role = 'links',
): Judge<Question> {
  return open(role, (encoder) => FEATURE_SETS[features].links(encoder, dynamic));
}

function oneClassifier(algorithm: Algorithm, role?: string): OpenLinker {
  return (settings, open) => {
    const judge = openLinksJudge(settings, open, role);
    const { calibration } = judge;
    return (analyses, beam) =>
      judge.decode(analyses, ({ sentence }) =>
        algorithm.decode(sentence.bunsetsu.length, { beam, calibration }),
      );
  };
}

/** The role of the cascaded parser's classifier in a `combination` model. */
export const NEAR_LINKS = 'near links';

function combination(settings: Settings, open: OpenJudge): Linker {
  const cascade = oneClassifier(cascaded, NEAR_LINKS)(settings, open);
  const judge = openLinksJudge(settings, open);
  return (analyses, beam) => {
    const cascades = cascade(analyses, 1);
    return judge.decode(analyses, (_, index) => combine(cascades[index][0], beam));
  };
}

function committee({ members = [] }: Settings, open: OpenJudge): Linker {
  const linkers = members.map((member, index) =>
    openLinker(member, (role, features) => open(memberPrefix(index) + role, features)),
  );
  return (analyses, beam) => {
    const opinions = linkers.map((linker) => linker(analyses, beam));
    return analyses.map((_, index) => [deliberate(opinions.map((forests) => forests[index]))]);
  };
}

/** The parsers that do more than put questions to one classifier. */
const COMPOUND = { combination, 'single-scan': openSingleScan, committee } satisfies Record<
  string,
  OpenLinker
>;

export type AlgorithmName = keyof typeof ALGORITHMS | keyof typeof COMPOUND;
export const ALGORITHM_NAMES = Object.keys({ ...ALGORITHMS, ...COMPOUND }) as AlgorithmName[];

/** The algorithm of that name, if it puts its questions to one classifier. */
export function simpleAlgorithm(name: AlgorithmName): Algorithm | undefined {
  return (ALGORITHMS as Record<string, Algorithm>)[name];
}

export function openLinker(settings: Settings, open: OpenJudge): Linker {
  const compound = (COMPOUND as Record<string, OpenLinker>)[settings.algorithm];
  return (compound ?? oneClassifier(simpleAlgorithm(settings.algorithm)!))(settings, open);
}
