// Jest's Node environment, with faster access to the built-in classes.
const { TestEnvironment } = require('jest-environment-node');
const vm = require('node:vm');

// In jest's sandbox, each read of a global such as `Array` calls into Node and through a proxy. A top-level constant
// with the same name and value is found first, and V8 can optimize it. A test cannot replace such a constant through
// `globalThis`. So the list leaves out `Function`, which tests/compile.test.ts replaces, and `Date`, for fake timers.
const BUILT_INS =
  `Array BigInt Boolean Error JSON Map Math Number Object Promise Proxy RangeError Reflect RegExp Set
  String Symbol TypeError WeakMap WeakRef WeakSet`.split(/\s+/);

module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    vm.runInContext(`const { ${BUILT_INS.join(', ')} } = globalThis;`, this.getVmContext());
  }
};
