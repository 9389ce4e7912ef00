// ts-jest, with one cache for every project and every selection of tests. ts-jest puts the whole jest configuration in
// its cache key, so each project and each `test:*` script would compile the same files again. The key still covers
// the file's content, tsconfig.json and the compiler's version.
const { TsJestTransformer } = require('ts-jest');

const selection = {
  displayName: undefined,
  setupFiles: [],
  testMatch: ['**/*.ts'],
  testPathIgnorePatterns: [],
};

class SharedCacheTransformer extends TsJestTransformer {
  getCacheKey(source, path, options) {
    return super.getCacheKey(source, path, { ...options, config: { ...options.config, ...selection } });
  }
}

module.exports = { createTransformer: (options) => new SharedCacheTransformer(options) };
