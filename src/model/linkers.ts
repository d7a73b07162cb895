/* Puts a model's classifiers together into its algorithm's parser. */
import type { PairScorer } from '../encoder/records.js';
import type { Question } from '../features/feature-set.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import type { Algorithm } from '../parsers/algorithm.js';
import { simpleAlgorithm, type CompoundName } from '../parsers/algorithms.js';
import { cascaded } from '../parsers/cascaded.js';
import { vote } from '../parsers/committee.js';
import { combine } from '../parsers/preference.js';
import type { BatchScorer, Linker, OpenScorer } from './batch-scorer.js';
import { encoderLinker } from './encoder-linker.js';
import { memberPrefix } from './model.js';
import { isRanker, type Settings } from './settings.js';
import { openSingleScan } from './single-scan.js';

type OpenLinker = (settings: Settings, open: OpenScorer, scorePairs?: PairScorer) => Linker;

export function openLinksScorer(
  { features, dynamic }: Settings,
  open: OpenScorer,
  role = 'links',
): BatchScorer<Question> {
  return open(role, (vectorizer) => FEATURE_SETS[features].links(vectorizer, dynamic));
}

function oneClassifier(algorithm: Algorithm, role?: string): OpenLinker {
  return (settings, open) => {
    const scorer = openLinksScorer(settings, open, role);
    const { calibration } = scorer;
    const { decode, decodeAtOnce } = algorithm;
    return (analyses, beam) => {
      const options = { beam, calibration };
      return decodeAtOnce && scorer.immediate
        ? analyses.map((each) => decodeAtOnce(each.sentence.bunsetsu.length, options, scorer.asker(each)))
        : scorer.decode(analyses, ({ sentence }) => decode(sentence.bunsetsu.length, options));
    };
  };
}

/** The role of the cascaded parser's classifier in a `combination` model. */
export const NEAR_LINKS = 'near links';

function combination(settings: Settings, open: OpenScorer): Linker {
  const cascade = oneClassifier(cascaded, NEAR_LINKS)(settings, open);
  const scorer = openLinksScorer(settings, open);
  return (analyses, beam) => {
    const cascades = cascade(analyses, 1);
    return scorer.decode(analyses, (_, index) => combine(cascades[index][0], beam));
  };
}

/** A member that reads an encoder has this many times the say of the others together. */
const ENCODER_WEIGHT = 2;
/** However much a member doubts a head, it believes less in its runner-up. */
const MOST_DOUBT = 0.8;

function committee({ members = [] }: Settings, open: OpenScorer, scorePairs?: PairScorer): Linker {
  const linkers = members.map((member, index) =>
    openLinker(member, (role, features) => open(memberPrefix(index) + role, features), scorePairs),
  );
  // Committees with no ranker were released without this bound, and must give the trees that they gave.
  const mostDoubt = members.some(isRanker) ? MOST_DOUBT : Infinity;
  return (analyses, beam) => {
    const votes = linkers.map((linker) => linker(analyses, beam));
    return analyses.map(({ sentence }, index) => {
      const say = sentence.lacksSurfaces ? 0 : ENCODER_WEIGHT * (members.length - 1);
      return [
        vote(
          votes.map((forests) => forests[index]),
          members.map(({ encoder }) => (encoder ? say : 1)),
          mostDoubt,
        ),
      ];
    });
  };
}

const COMPOUND: Record<CompoundName, OpenLinker> = { combination, 'single-scan': openSingleScan, committee };

export function openLinker(settings: Settings, open: OpenScorer, scorePairs?: PairScorer): Linker {
  if (settings.encoder && !settings.members)
    return encoderLinker(openLinksScorer(settings, open), scorePairs);
  const compound = (COMPOUND as Record<string, OpenLinker>)[settings.algorithm];
  return (compound ?? oneClassifier(simpleAlgorithm(settings.algorithm)!))(settings, open, scorePairs);
}
