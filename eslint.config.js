const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const { readdirSync } = require('node:fs');
const { join, parse } = require('node:path');
const ts = require('typescript-eslint');

/** The folders of src/, lowest first. A folder imports only from the folders before it, and so never from an entry point. */
const FOLDERS = [
  'core',
  'errors',
  'engine',
  'scalars',
  'schemas',
  'injection',
  'references',
  'readers',
  'plans',
  'streams',
  'registry',
  'tokens',
  'compile',
  'fastify',
];
const topLevel = readdirSync(join(__dirname, 'src')).map((name) => parse(name).name);
const unlisted = readdirSync(join(__dirname, 'src'), { withFileTypes: true }).find(
  (entry) => entry.isDirectory() && !FOLDERS.includes(entry.name),
);
if (unlisted) throw new Error(`Add src/${unlisted.name} to FOLDERS in eslint.config.js`);

// The pattern counts the steps up to src/, which differ between a folder and its subfolders.
const importOrder = FOLDERS.flatMap((folder, index) => {
  const allowed = FOLDERS.slice(0, index + 1);
  const forbidden = topLevel.filter((name) => !allowed.includes(name)).join('|');
  const message = `src/${folder} may import only from ${allowed.join(', ')}. Move the shared code down.`;
  return [`src/${folder}/*.ts`, `src/${folder}/*/*.ts`].map((files, depth) => ({
    files: [files],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: `^(\\.\\./){${depth + 1}}(${forbidden})(/|$)`, message }] },
      ],
    },
  }));
});

module.exports = defineConfig(
  { ignores: ['dist/', 'coverage/', 'bench/generated/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: { __dirname: false, console: false, process: false },
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['bench/**/*.js'],
    languageOptions: {
      sourceType: 'module',
      globals: { AbortController: false, performance: false, URL: false },
    },
  },
  {
    files: ['src/**/*.ts', 'examples/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json' } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // An abort rejects with the signal's reason, which may be any value.
      '@typescript-eslint/only-throw-error': ['error', { allowThrowingUnknown: true }],
      '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
    },
  },
  importOrder,
  {
    // Users should need no cast and no switch, so the examples have none.
    files: ['examples/**/*.ts'],
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      'no-restricted-syntax': ['error', 'SwitchStatement'],
    },
  },
  { files: ['tests/types/fixtures/*'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  {
    // A decorated class is used by being declared, and a type fixture by being compiled.
    files: ['tests/**/*.ts'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { varsIgnorePattern: '^[A-Z_]', argsIgnorePattern: '^_' },
      ],
    },
  },
);
