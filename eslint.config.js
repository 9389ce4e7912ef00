const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript-eslint');

/** The folders of the core, lowest first. A folder imports only from the folders before it. */
const CORE = [
  'core',
  'errors',
  'engine',
  'scalars',
  'schemas',
  'injection',
  'references',
  'queries',
  'plans',
  'streams',
  'registry',
  'lifecycle',
  'tokens',
];
/** The optional layers, which come after the core in the same order. So the core imports none of them. */
const LAYERS = ['compile', 'forms', 'json', 'fastify'];
const FOLDERS = [...CORE, ...LAYERS];
const unlisted = readdirSync(join(__dirname, 'src'), { withFileTypes: true }).find(
  (entry) => entry.isDirectory() && !FOLDERS.includes(entry.name),
);
if (unlisted) throw new Error(`Add src/${unlisted.name} to CORE or LAYERS in eslint.config.js`);

/**
 * Returns the rule that lets `files` import only from these folders. `up` is the path from the files to src/. The
 * files that are directly in src/ stand above the folders, so only the Fastify plugin may import them. With
 * `namesRegistry`, the files may still import the type of the class `Registry`.
 */
function importsOnly(files, up, folders, namesRegistry) {
  const message = `${files} may import only from ${folders.join(', ')}. Move the shared code down.`;
  const start = `^${up.replaceAll('.', '\\.')}`;
  const patterns = [
    { regex: `${start}(?!(${folders.join('|')})/)[\\w-]+/`, message },
    { regex: `${start}(?!registry$)[\\w-]+$`, message },
    { regex: `${start}registry$`, message, allowTypeImports: namesRegistry },
  ];
  const applied = folders.includes('fastify') ? patterns.slice(0, 1) : patterns;
  return {
    files: [files],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: applied }] },
  };
}

const importOrder = [
  ...FOLDERS.flatMap((folder, index) => {
    const [allowed, isLayer] = [FOLDERS.slice(0, index + 1), LAYERS.includes(folder)];
    return [
      importsOnly(`src/${folder}/*.ts`, '../', allowed, isLayer),
      importsOnly(`src/${folder}/*/*.ts`, '../../', allowed, isLayer),
    ];
  }),
  importsOnly('src/decorators.ts', './', CORE, true),
];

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
