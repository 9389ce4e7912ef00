// Jest's Node environment, made faster in three ways. Only jest's own process is changed.
const { TestEnvironment } = require('jest-environment-node');
const { AsyncLocalStorage } = require('node:async_hooks');
const vm = require('node:vm');

// In jest's sandbox, each read of a global such as `Array` calls into Node and through a proxy. A top-level constant
// with the same name and value is found first, and V8 can optimize it. A test cannot replace such a constant through
// `globalThis`. So the list leaves out `Function`, which tests/compile.test.ts replaces, and `Date`, for fake timers.
const BUILT_INS =
  `Array BigInt Boolean Error JSON Map Math Number Object Promise Proxy RangeError Reflect RegExp Set
  String Symbol TypeError WeakMap WeakRef WeakSet`.split(/\s+/);

// jest-circus 30.5 makes an AsyncLocalStorage for each test file, and never disables it. Node 20 copies every enabled
// storage to every new promise, so each file would slow down all later files. Only `run` reveals jest's storage.
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  storages.add(this);
  return run.apply(this, args);
};

// Jest parses every module anew for each test file: all of src/, zod and its own matchers. V8's code cache saves that
// work. It stays in memory, and serves only the same source text, so it cannot be stale.
const parsed = new Map();
const { compileFunction } = vm;
vm.compileFunction = (source, parameters, options = {}) => {
  const known = parsed.get(options.filename);
  if (known?.source === source)
    return compileFunction(source, parameters, { ...options, cachedData: known.cachedData });
  const compiled = compileFunction(source, parameters, { ...options, produceCachedData: true });
  parsed.set(options.filename, { source, cachedData: compiled.cachedData });
  return compiled;
};

module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    vm.runInContext(`const { ${BUILT_INS.join(', ')} } = globalThis;`, this.getVmContext());
  }

  async teardown() {
    for (const storage of storages) storage.disable();
    storages.clear();
    await super.teardown();
  }
};
