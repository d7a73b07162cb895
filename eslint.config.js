import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports run down this list only. */
const LAYERS = [
  'src/cli',
  'workers',
  'src/service',
  'src/training',
  'src/export',
  'src/evaluation',
  'src/model',
  'src/parsers',
  'src/features',
  'src/svm',
  'src/treebank',
  'src/base',
];

/** The solver knows nothing of language, and parsing algorithms nothing of kernels. */
const ALSO_BARRED = { 'src/svm': ['src/treebank'], 'src/parsers': ['src/svm'] };

const oneWayImports = LAYERS.slice(1).map((layer, above) => {
  const barred = [...LAYERS.slice(0, above + 1), ...(ALSO_BARRED[layer] ?? [])];
  const folders = barred.map((path) => path.replace('src/', '')).join('|');
  const pattern = `^(\\.\\.\\x2f)+(src\\x2f)?(${folders})\\x2f`;
  const message = `${layer} may import only the layers below it; see docs/architecture.md.`;
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/${pattern}/]`;
  return { files: [`${layer}/**`], rules: { 'no-restricted-syntax': ['error', { selector, message }] } };
});

export default ts.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // The ideographic space is data here.
      'no-irregular-whitespace': ['error', { skipTemplates: true, skipRegExps: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['{src,workers,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  oneWayImports,
);
