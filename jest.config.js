/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/tests'],
  testMatch: ['**/*.test.ts'],
  // With isolatedModules ts-jest only transpiles. tests/types checks the types with the compiler itself.
  transform: { '\\.ts$': ['ts-jest', { diagnostics: { ignoreCodes: [151002] } }] },
  moduleNameMapper: {
    '^factory-registry$': '<rootDir>/src/index.ts',
    '^factory-registry/node$': '<rootDir>/src/node.ts',
  },
  // Many tests start a compiler or a program.
  testTimeout: 120_000,
};
