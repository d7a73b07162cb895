import { expect, it } from 'vitest';
import { train } from '../../src/index.js';
import { summarise } from '../../src/model/model.js';
import { epochsBesideLinks } from '../../src/training/options/epochs.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { isolate } from '../support/hub.js';

const scratch = scratchFolder();

it.each([
  [{ encoder: 'lab/tiny' }, 'svm', 30],
  [{ encoder: 'lab/tiny', features: 'lean' }, 'network', 10],
  [{ encoder: 'lab/tiny', preset: 'best' }, 'svm', 30],
  [{ learner: 'network' }, 'svm', 30],
  [{ preset: 'fast' }, 'svm', 30],
  [{ algorithm: 'mst' }, 'svm', 30],
  [{ algorithm: 'preference' }, 'svm', 30],
  [{ encoder: 'lab/tiny', maxEpochs: 2 }, 'svm', 2],
  [{ encoder: 'lab/tiny', maxEpochs: 50 }, 'svm', 50],
  [{ maxEpochs: 5 }, 'svm', 5],
])('given %j, allows a chunker that is an %s %i epochs', (options, learner, epochs) => {
  expect(epochsBesideLinks(resolveSettings(options), learner)).toBe(epochs);
});

it("lets the chunker go on past the five epochs of an encoder's scorer", async () => {
  isolate(`${scratch}/cache`);
  const options = { encoder: writeTinyEncoder(`${scratch}/tiny`, 'bert'), size: 60, tolerance: 0.001 };
  const { classifiers } = summarise(await train(SAMPLE_TRAIN, options, { engine: 'simd', threads: 1 }));
  expect(classifiers.links.epochs).toBe(5);
  expect(classifiers.boundaries.epochs).toBeGreaterThan(5);
  expect(classifiers.boundaries.converged).toBe(true);
});
