import {
  builder,
  builtFrom,
  factory,
  family,
  field,
  fromText,
  key,
  listOf,
  model,
  named,
  objectOf,
  optional,
  Registry,
  responseSchemaFor,
  toPlain,
  withDefault,
  writeOnly,
} from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, placesOf, registrationError, rejectionOf } from '../support/errors';
import { checkerFor, DRAFTS } from '../support/json-schema';

const Sink = family('Sink', 'type');
const Thing = key('Thing');
const file = { type: 'file', path: 'a' };
let registry: Registry;
let log: string[];

beforeEach(() => {
  log = [];
  registry = new Registry({ strict: true });
  registry.register(named(Sink, 'file'), ({ path }) => (log.push('open'), { path }), {
    schema: objectOf({ path: String }, { exact: true }),
    dispose: () => log.push('close file'),
  });
  @factory(named(Sink, 'batch'), {
    schema: objectOf({ size: withDefault(Number, 100), to: Sink }, { exact: true }),
    dispose: () => log.push('close batch'),
    registry,
  })
  class BatchFactory {
    build(settings) {
      return settings.size ? settings : fail(new Error('no size'));
    }
  }
});

test("the factory receives the token's product, and exact knows the family's tag", async () => {
  expect(await outcomeOf(Sink, { type: 'batch', to: file }, registry)).toStrictEqual({
    size: 100,
    to: { path: 'a' },
  });
});

test('nested plugins are checked by a build and by validateInput', async () => {
  const input = { type: 'batch', sise: 1, to: { type: 'file' } };
  const { places } = invalidAt(['to', 'path'], ['sise']);
  expect(await outcomeOf(Sink, input, registry)).toEqual({ places });
  expect(placesOf(await rejectionOf(registry.validateInput(Sink, input)))).toEqual(places);
  await registry.validateInput(Sink, { type: 'batch', to: file });
  expect(log).toEqual([]);
});

test("the token's products are disposed after the factory's product, or when the factory fails", async () => {
  expect(registry.tryBuild(Sink, { type: 'batch', size: 0, to: file }).ok).toBe(false);
  expect(log.splice(0)).toEqual(['open', 'close file']);
  registry.build(Sink, { type: 'batch', to: file });
  await registry.dispose();
  expect(log).toEqual(['open', 'close batch', 'close file']);
});

test('an async build awaits the token, and a scope can override a part of it', async () => {
  const scope = registry.createScope().register(named(Sink, 'file'), async () => 'mock');
  expect(await scope.buildAsync(Sink, { type: 'batch', to: file })).toEqual({ size: 100, to: 'mock' });
});

test('a Standard Schema runs as it is, although it has a registration', () => {
  const schema = z.number();
  registry.register(schema, () => 0).register(Thing, (n) => n, { schema });
  expect(registry.build(Thing, 5)).toBe(5);
});

test('an exact object knows the keys that the token reads from the same input', async () => {
  registry.register(Thing, ({ a }) => a, { schema: objectOf({ a: Number }, { exact: true }) });
  const Outer = objectOf({ b: Number, thing: field([], Thing) }, { exact: true });
  expect(await outcomeOf(Outer, { a: 1, b: 2 }, registry)).toEqual({ b: 2, thing: 1 });
  expect(await outcomeOf(Outer, { a: 1, b: 2, c: 3 }, registry)).toEqual(invalidAt(['c']));
});

test.each([
  [Number, false],
  [optional(Number), true],
])('the token decides whether the field may be absent (%#)', (schema, ok) => {
  registry.register(Thing, (n) => n, { schema });
  const Outer = objectOf({ thing: Thing });
  expect(registry.tryBuild(Outer, {}).error?.issues[0].message).toBe(ok ? undefined : 'the field is missing');
  expect(checkerFor(registry, Outer, DRAFTS[0])({})).toBe(ok);
});

describe('validate and describe', () => {
  test('see the token and what it uses', () => {
    registry.validate();
    const { tokens } = registry.describe();
    expect(tokens[1].uses.map(({ id, as }) => [as, tokens[id].name])).toEqual([['schema', '{ size, to }']]);
    registry.register(Thing, (parts) => parts, { schema: listOf(key('Lost')) });
    expect(buildError(() => registry.validate()).message).toMatch(/no factory is registered for Lost/);
  });

  test.each([Thing, optional(Thing)])('find a loop through the token (%#)', (schema) => {
    registry.register(Thing, (value) => value, { schema });
    expect(buildError(() => registry.validate()).message).toMatch(/form a loop/);
    expect(buildError(() => registry.build(Thing, 1)).message).toMatch(/form a loop/);
  });

  test('find a field that a builder copies with no check, in strict mode', () => {
    registry.register(Thing, (value) => value, { schema: builder((parts) => parts).field('a') });
    expect(buildError(() => registry.validate()).message).toMatch(/copied from the input with no check/);
  });
});

test.each(DRAFTS)('the JSON Schema for %s describes the nested plugins', (target) => {
  const passes = checkerFor(registry, Sink, target);
  expect(passes({ type: 'batch', to: { type: 'batch', size: 1, to: file } })).toBe(true);
  expect(passes({ type: 'batch', to: { type: 'file' } })).toBe(false);
  expect(passes({ type: 'batch', to: file, sise: 1 })).toBe(false);
});

test('a form is nested as the token reads it', async () => {
  const form = new URLSearchParams('type=batch&size=2&to.type=file&to.path=a');
  expect(await outcomeOf(fromText(Sink), form, registry)).toEqual({ size: 2, to: { path: 'a' } });
});

test('toPlain and a response schema go back through the token', () => {
  class Point extends model({ x: Number }) {}
  registry.register(Thing, Point, { schema: field('point', objectOf({ x: Number })) });
  const input = { point: { x: 1 } };
  expect(toPlain(Thing, registry.build(Thing, input), { registry })).toEqual(input);
  const { jsonSchema } = responseSchemaFor(Thing, { registry })['~standard'];
  expect(jsonSchema.output({ target: DRAFTS[0] }).required).toEqual(['point']);
  expect(() => toPlain(Sink, { path: 'a' }, { registry })).toThrow(TypeError);
});

test('@builtFrom takes a token as its schema', () => {
  @builtFrom([field('n', Number)], { schema: objectOf({ n: field('count', Number) }), registry })
  class Counter {
    constructor(readonly n) {}
  }
  expect(registry.build(Counter, { count: 2 }).n).toBe(2);
});

test.each([
  [{ size: Number }, /For an object, use objectOf/],
  [writeOnly(String), /marks a whole entry/],
])('what is no usable token is refused (%#)', (schema, message) => {
  expect(registrationError(() => registry.register(Thing, () => 1, { schema })).message).toMatch(message);
});
