// Composes tokens whose products must be disposed, and records what happens to each product.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { tuple } from '../../support/builds';

const LEAVES = ['product', 'named', 'both', 'onlyFamily', 'schema', 'inherited'];
const PARENTS = [
  ...['list', 'record', 'attempt', 'check', 'owner', 'ownsParts', 'retry', 'lazy'],
  ...['pipeWrapper', 'decorator', 'functionWrapper'],
];
const PAIRS = ['object', 'construct', 'builder', 'all', 'inTurn', 'otherwise'];

export const { trees } = fc.letrec((tie) => ({
  trees: fc.oneof(
    { maxDepth: 4, depthSize: 'xlarge' },
    fc.record({ kind: fc.constantFrom(...LEAVES) }),
    { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom(...PARENTS), of: fc.tuple(tie('trees')) }) },
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constantFrom(...PAIRS), of: fc.tuple(tie('trees'), tie('trees')) }),
    },
  ),
}));

/** The input of every token. Its fields lead back to the input itself, so one input serves every tree. */
export const INPUT = { type: 'x', shared: 'shared' };
Object.assign(INPUT, { list: [INPUT, INPUT], record: { a: INPUT, b: INPUT } });

export class Product {
  disposals = 0;
  isClosed = false;
  /** The products with `ownsParts` that this product was built inside. */
  owners = [];

  constructor(
    readonly isShared,
    readonly parts,
  ) {}
}

/** Returns the products that a caller can reach from a value. */
export function productsIn(value) {
  if (value instanceof Product) return [value, ...productsIn(value.parts)];
  return typeof value === 'object' && !(value instanceof Error)
    ? Object.values(value).flatMap(productsIn)
    : [];
}

export class World {
  registry = new lib.Registry();
  made = [];
  failedDisposals = 0;
  /** Products for which the function of an outer registration was called. */
  misdirected = [];
  /** Called before each of the user's functions, and may abort the build or dispose the scope. */
  onStep = () => undefined;

  /**
   * @param dice Returns a whole number below its argument.
   * @param odds One of so many functions fails.
   * @param timing With `sync` no factory is async, and with `async` the factories also use `context.buildAsync`.
   */
  constructor(
    readonly dice,
    readonly odds,
    readonly timing,
  ) {}

  async later(action) {
    for (let turns = this.dice(12); turns > 0; turns--) await 0;
    return action();
  }

  /** Runs a user's function, which may be async and may fail. */
  step(result) {
    const run = () => {
      this.onStep();
      if (this.dice(this.odds)) return result();
      throw this.dice(4) ? new lib.InputError('refused') : new Error('broken');
    };
    return this.timing !== 'sync' && this.dice(3) ? this.later(run) : run();
  }

  open(isShared, parts) {
    return this.step(() => {
      this.made.push(new Product(isShared, parts));
      return this.made.at(-1);
    });
  }

  dispose = (product) => {
    product.disposals++;
    const close = () => {
      product.isClosed = true;
      if (this.dice(6)) return;
      this.failedDisposals++;
      throw new Error('cannot close');
    };
    return this.dice(2) ? this.later(close) : close();
  };

  /** Opens a product that closes its parts itself. */
  openOwner(parts) {
    return this.step(() => {
      const owner = new Product(false, parts);
      this.made.push(owner);
      for (const part of productsIn(parts)) part.owners.push(owner);
      return owner;
    });
  }

  disposeOwner = (owner) => {
    for (const part of productsIn(owner.parts)) part.isClosed = true;
    return this.dispose(owner);
  };

  owned(source, token = lib.key('Owned'), options = {}) {
    this.registry.register(token, source, { dispose: this.dispose, ...options });
    return token;
  }

  wrapped(token, wrap) {
    const key = lib.key('Wrapped');
    this.registry
      .register(
        key,
        lib.lazy(() => token),
      )
      .wrap(key, wrap);
    return key;
  }

  /** Returns a class family whose option `dispose` is `ofFamily`, with one variant whose option is `ofVariant`. */
  classFamily(ofFamily, ofVariant) {
    class Base {}
    this.owned(() => this.open(), class extends Base {}, { tag: 'x', dispose: ofVariant });
    return this.owned(lib.subtypeOf(Base, 'type'), Base, { dispose: ofFamily });
  }

  tokenFor({ kind, of = [] }, isInOwner = false) {
    // Several parts share the product of an inherited field, so no owner could close that product.
    if (isInOwner && kind === 'inherited') kind = 'product';
    const [first, second] = of.map((tree) => this.tokenFor(tree, isInOwner || kind === 'ownsParts'));
    const isAsync = this.timing === 'async';
    const part = (token, context) => context[isAsync ? 'buildAsync' : 'build'](token, INPUT);
    const then = (result, next) => (isAsync ? result.then(next) : next(result));
    const factory = (build) => lib.key(kind, (_input, context) => build(context));
    const check = (value) => this.step(() => value);
    const either = (context, other) => {
      if (isAsync) return part(first, context).catch(() => part(other, context));
      try {
        return part(first, context);
      } catch {
        return part(other, context);
      }
    };
    const inTurn = (context) => then(part(first, context), (a) => then(part(second, context), (b) => [a, b]));
    return {
      product: () => this.owned(() => this.open()),
      named: (family = lib.family('Family', 'type')) => {
        this.owned(() => this.open(), lib.named(family, 'x'));
        return family;
      },
      both: () => this.classFamily((product) => this.misdirected.push(product), this.dispose),
      onlyFamily: () => this.classFamily(this.dispose, undefined),
      schema: () =>
        this.owned(() => this.open(), undefined, {
          schema: { '~standard': { version: 1, vendor: 'test', validate: (value) => check({ value }) } },
        }),
      inherited: () => lib.inherited('shared', (this.shared ??= this.owned(() => this.open(true)))),
      list: () => lib.field('list', lib.listOf(first)),
      record: () => lib.field('record', lib.recordOf(first)),
      attempt: () => lib.attempt(first),
      check: () => lib.pipe(first, check),
      owner: () =>
        this.owned((_input, context) => then(part(first, context), (held) => this.open(false, held))),
      ownsParts: () =>
        this.owned(
          (_input, context) => then(part(first, context), (held) => this.openOwner(held)),
          undefined,
          {
            dispose: this.disposeOwner,
            ownsParts: true,
          },
        ),
      retry: () => factory((context) => either(context, first)),
      lazy: () => lib.lazy(() => first),
      pipeWrapper: () => this.wrapped(first, (inner) => lib.pipe(inner, check)),
      decorator: () => this.wrapped(first, (inner) => lib.construct((held) => check([held]), [inner])),
      functionWrapper: () =>
        this.wrapped(first, (inner) => (_input, context) => then(part(inner, context), check)),
      object: () => lib.objectOf({ a: lib.field([], first), b: lib.field([], second) }),
      construct: () => tuple(first, second),
      builder: () => lib.builder(check).part('a', first).part('b', second),
      all: () =>
        factory(isAsync ? (context) => Promise.all([part(first, context), part(second, context)]) : inTurn),
      inTurn: () => factory(inTurn),
      otherwise: () => factory((context) => either(context, second)),
    }[kind]();
  }
}
