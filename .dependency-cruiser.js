/* The rules on imports that `npm run lint` checks. docs/architecture.md explains the layers. */

/** Imports run down this list only. */
const LAYERS = [
  'src/browser',
  'src/cli',
  'src/service',
  'workers',
  'src/queue',
  'src/runs',
  'src/store',
  'src/training',
  'src/export',
  'src/evaluation',
  'src/model',
  'src/parsers',
  'src/features',
  'src/encoder',
  'src/learners',
  'src/engines',
  'src/sparse',
  'src/treebank',
  'src/formats',
  'src/syntax',
  'src/text',
  'src/sentence',
  'src/download',
  'src/base',
];
const NUMERIC = ['src/learners', 'src/engines', 'src/sparse'];
const LINGUISTIC = ['src/treebank', 'src/formats', 'src/syntax', 'src/text', 'src/sentence'];

const inside = (folders) => ({ path: `^(${folders.join('|')})/` });
const barred = (name, from, to) => ({ name, severity: 'error', from: inside(from), to: inside(to) });

export default {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    ...LAYERS.slice(1).map((layer, above) =>
      barred('no-upward-imports', [layer], LAYERS.slice(0, above + 1)),
    ),
    barred('learners-know-no-language', NUMERIC, LINGUISTIC),
    barred('parsers-know-no-kernels', ['src/parsers'], NUMERIC),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
  },
};
