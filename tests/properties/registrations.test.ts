// Random sequences of calls, applied to a registry with its scopes and to a naive reference.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { FAMILIES, ReferenceRegistry, SUBCLASS_TAGS } from './registrations/reference';

const SEED = 20_241_224;

class Base {}
const TOKENS = { Key: lib.key('Key'), Family: lib.family('Family', 'type'), Base };
for (const name of Object.keys(SUBCLASS_TAGS)) TOKENS[name] = class extends Base {};
const OWNERS = ['Key', ...FAMILIES];
for (const owner of OWNERS)
  for (const tag of ['x', 'y']) TOKENS[`${owner}:${tag}`] = lib.named(TOKENS[owner], tag);
const NAMES = Object.keys(TOKENS);

class Wrapped {
  constructor(
    readonly wrapper,
    readonly inner,
  ) {}
}
const WRAPPERS = {
  pipe: (id) => (inner) => lib.pipe(inner, (product) => new Wrapped(id, product)),
  construct: (id) => (inner) => lib.construct(Wrapped, [lib.key('id', () => id), inner]),
  function: (id) => (inner) => (input, context) =>
    input.isAsync
      ? context.buildAsync(inner, input).then((product) => new Wrapped(id, product))
      : new Wrapped(id, context.build(inner, input)),
  nothing: () => () => undefined,
};

const rarely = (rare, ...usual) => fc.constantFrom(...usual, ...usual, ...usual, ...usual, rare);
const call = (weight, kind, rest = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), at: fc.nat(5), ...rest }),
});
const token = fc.constantFrom(...NAMES);
// The variants of `Base` come twice, because they compete with each other.
const registered = fc.constantFrom(
  ...NAMES.filter((name) => !FAMILIES.includes(name)),
  ...['First', 'Second', 'Base:x'],
);
const calls = fc.oneof(
  call(16, 'register', {
    token: registered,
    hasOddTag: rarely(true, false),
    priority: rarely(NaN, -1, 0, 0, 1),
    replace: rarely(true, true, false, false),
    owns: fc.boolean(),
  }),
  call(4, 'unregister', { token: registered, source: fc.option(fc.nat(3), { nil: undefined }) }),
  call(4, 'wrap', { token, form: rarely('nothing', 'pipe', 'construct', 'function') }),
  call(3, 'createScope'),
  call(12, 'build', { token, type: fc.constantFrom('x', 'y'), isAsync: fc.boolean(), inList: fc.boolean() }),
  call(1, 'dispose'),
);

async function outcomeOf(action) {
  try {
    return { value: await action() };
  } catch (thrown) {
    return { code: thrown.code ?? thrown };
  }
}

/** Applies calls to the library and to the reference, and expects the same from both. */
class Comparison {
  disposed = [];
  expectedDisposed = [];
  scopes = [
    {
      real: new lib.Registry().register(Base, lib.subtypeOf(Base, 'type')),
      model: new ReferenceRegistry(this.expectedDisposed),
    },
  ];
  sources = [];
  count = 0;
  /** The index of the scope that each step ran in. */
  scopeOfStep = [];

  /** @param seen Collects the codes of the refusals. */
  constructor(readonly seen) {}

  async apply(step) {
    const scope = this.scopes[step.at % this.scopes.length];
    this.scopeOfStep.push(step.at % this.scopes.length);
    const [actual, expected] = this[step.kind](scope, step, this.count++);
    const outcome = await outcomeOf(actual);
    expect(JSON.stringify([step, outcome, this.byScope(this.disposed)])).toBe(
      JSON.stringify([step, await outcomeOf(expected), this.byScope(this.expectedDisposed)]),
    );
    if (outcome.code) this.seen.add(outcome.code);
    if (step.kind === 'build') return;
    expect(this.scopes.map(({ real }) => OWNERS.map((owner) => real.variantsOf(TOKENS[owner])))).toEqual(
      this.scopes.map(({ model }) => OWNERS.map((owner) => model.variantsOf(owner))),
    );
    // A refused call must have changed nothing.
    if (outcome.code && step.token) await this.apply({ ...step, kind: 'build', type: 'x' });
  }

  /** Child scopes close side by side, so the order is defined only within each scope. */
  byScope(ids) {
    return ids.toSorted((a, b) => this.scopeOfStep[a] - this.scopeOfStep[b]);
  }

  register({ real, model }, { token, hasOddTag, priority, replace, owns }, id) {
    const isTagged = token in SUBCLASS_TAGS ? !hasOddTag : hasOddTag;
    const source = (input) => {
      const product = { factory: id, id: input.id };
      return input.isAsync ? Promise.resolve(product) : product;
    };
    this.sources.push({ id, token, source });
    const tag = isTagged ? (SUBCLASS_TAGS[token] ?? 'x') : undefined;
    const dispose = owns ? (product) => this.disposed.push(product.id) : undefined;
    return [
      () => void real.register(TOKENS[token], source, { tag, priority, replace, dispose }),
      () => model.register({ id, token, isTagged, priority, replace, owns }),
    ];
  }

  unregister({ real, model }, { token, source: index }) {
    const { id, source } = this.sources.filter((each) => each.token === token)[index] ?? {};
    return [
      () => real.unregister(TOKENS[token], ...(source ? [source] : [])),
      () => model.unregister(token, id),
    ];
  }

  wrap({ real, model }, { token, form }, id) {
    return [() => void real.wrap(TOKENS[token], WRAPPERS[form](id)), () => model.wrap(token, id, form)];
  }

  createScope({ real, model }) {
    let child;
    return [
      () => void (child = real.createScope()),
      () => void this.scopes.push({ real: child, model: model.createScope() }),
    ];
  }

  build({ real, model }, { token, type, isAsync, inList }, id) {
    const input = { id, type, isAsync };
    const build = (...given) => real[isAsync ? 'buildAsync' : 'build'](...given);
    return inList
      ? [() => build(lib.listOf(TOKENS[token]), [input]), () => [model.build(token, input)]]
      : [() => build(TOKENS[token], input), () => model.build(token, input)];
  }

  dispose({ real, model }) {
    return [() => real.dispose(), () => model.dispose()];
  }
}

test('a registry and its scopes agree with a naive reference after any sequence of calls', async () => {
  const seen = new Set();
  const sequences = fc.array(calls, { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(sequences, async (steps) => {
    const comparison = new Comparison(seen);
    for (const step of steps) await comparison.apply(step);
    const places = [...comparison.scopes.keys()];
    for (const at of places)
      for (const token of NAMES) await comparison.apply({ kind: 'build', at, token, type: 'x' });
    for (const at of places) await comparison.apply({ kind: 'dispose', at });
  });
  await fc.assert(property, { seed: SEED, numRuns: 150 });
  expect([...seen].sort()).toEqual([
    ...['DISPOSED', 'DUPLICATE_FACTORY', 'DUPLICATE_TAG', 'INVALID_FACTORY', 'INVALID_TOKEN'],
    ...['MISSING_FACTORY', 'UNKNOWN_TAG'],
  ]);
});
