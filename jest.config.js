const shared = {
  // Projects with the same id share the folder of compiled files.
  id: 'factory-registry',
  roots: ['<rootDir>/tests'],
  testEnvironment: '<rootDir>/scripts/jest-environment.js',
  // With isolatedModules ts-jest only transpiles. tests/types checks the types with the compiler itself.
  transform: {
    '\\.ts$': ['<rootDir>/scripts/jest-typescript.js', { diagnostics: { ignoreCodes: [151002] } }],
    'node_modules[\\\\/]arktype[\\\\/].*\\.js$': '<rootDir>/scripts/esm-to-commonjs.js',
  },
  // arktype is published only as ES modules.
  transformIgnorePatterns: ['/node_modules/(?!arktype/)'],
  moduleNameMapper: {
    '^factory-registry$': '<rootDir>/src/index.ts',
    '^factory-registry/(node|compile|fastify)$': '<rootDir>/src/$1.ts',
  },
};

/** @type {import('jest').Config} */
module.exports = {
  projects: [
    { ...shared, displayName: 'default', testMatch: ['**/*.test.ts'] },
    {
      // The behaviour and property tests once more, with code generated for every token from its first use.
      ...shared,
      displayName: 'compiled',
      testMatch: [
        '**/{engine,errors,forms,json,properties,queries,registry,scalars,schemas,streams,tokens}/*.test.ts',
        '**/decorators.test.ts',
      ],
      testPathIgnorePatterns: ['process.test.ts'],
      setupFiles: ['<rootDir>/tests/support/compile-at-once.ts'],
    },
  ],
  // By default jest leaves one core idle, which on a small machine is half of them.
  maxWorkers: '100%',
  // A worker slows down with each file, because jest keeps the file's AsyncLocalStorage enabled. So restart workers.
  workerIdleMemoryLimit: '600MB',
  // Many tests start a compiler or a program.
  testTimeout: 120_000,
};
