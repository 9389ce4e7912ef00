// Jest's Node environment, with fast access to the built-in classes. In jest's sandbox, each read of a global such as
// `Array` calls into Node and through a proxy, and V8 cannot optimize the code around that call. A top-level constant
// with the same name and value is found first, and costs nothing.
const { TestEnvironment } = require('jest-environment-node');
const { runInContext } = require('node:vm');

// A test cannot replace these through `globalThis`. So the list leaves out `Function`, which tests/compile.test.ts
// replaces, and `Date`, which fake timers replace.
const BUILT_INS =
  `Array BigInt Boolean Error JSON Map Math Number Object Promise Proxy RangeError Reflect RegExp Set
  String Symbol TypeError WeakMap WeakRef WeakSet`.split(/\s+/);

module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    runInContext(`const { ${BUILT_INS.join(', ')} } = globalThis;`, this.getVmContext());
  }
};
