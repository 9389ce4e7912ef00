import * as lib from 'factory-registry';
import { singleton } from 'tsyringe';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { tuple } from '../support/builds';
import { buildError, registrationError, rejectionOf, thrownBy } from '../support/errors';

const { key, listOf, recordOf, Registry } = lib;
const registry = new Registry();
const messageOf = (token, input, own = registry) =>
  buildError(() => own.build(token, input)).issues[0].message;

test('context.build that meets an async part is pointed to context.buildAsync', async () => {
  const Outer = key('Outer', (input, context) =>
    context.build(
      key('Late', async () => 1),
      input,
    ),
  );
  const { message } = await rejectionOf(registry.buildAsync(Outer, 0));
  expect(message).toContain('Use context.buildAsync()');
  expect(messageOf(Outer, 0)).toContain('Use buildAsync(), and context.buildAsync()');
});

test('a base class with tagged subclasses is pointed to @discriminator', () => {
  class Shape {}
  const own = new Registry()
    .register(class extends Shape {}, () => 0, { tag: 'dot' })
    .register(key('Shapes'), listOf(Shape));
  for (const message of [messageOf(Shape, {}, own), buildError(() => own.validate()).message]) {
    expect(message).toContain('@discriminator');
    expect(message).not.toContain('@factory');
  }
});

test.each([
  [Array, 'listOf'],
  [Object, 'recordOf'],
  [() => 1, 'key(name, fn)'],
  [undefined, 'lazy('],
])('%p as a token is pointed to %s', (token, fix) => {
  expect(messageOf(token, [])).toContain(fix);
});

test('a class as its own factory is pointed to @builtFrom', () => {
  class Point {}
  expect(registrationError(() => new Registry().register(Point, Point)).message).toContain('@builtFrom');
});

test('two long keys that differ only at their ends can be told apart', () => {
  const input = Object.fromEntries(
    ['one', 'two'].map((end) => [`https://example.org/${'a/'.repeat(99)}${end}`, 'x']),
  );
  const lines = buildError(() => registry.build(recordOf(Number), input))
    .message.split('\n')
    .slice(1);
  expect(lines).toEqual([expect.stringContaining('/one"]'), expect.stringContaining('/two"]')]);
  expect(lines[0].length).toBeLessThan(120);
});

describe('a mistake in the positional form is told its real fix', () => {
  @singleton()
  class Prices {}

  test.each([
    [tuple(Prices), {}, 'write service(Prices)'],
    [lib.objectOf({ prices: Prices }), {}, 'write service(Prices)'],
    [
      tuple(String, Number),
      { a: 'a' },
      "expected a string, got an object. This token gets the whole input. To read a field, write field('name', …)",
    ],
    [tuple(lib.optional(lib.listOf(String))), {}, 'write field('],
    [lib.builder((parts) => parts).part('a', Number), { a: 1 }, 'use .field() in place of .part()'],
    [lib.field('repo.name', String), { repo: { name: 'a' } }, "field(['repo', 'name'], …)"],
    [lib.field('tags[0]', String), { tags: ['a'] }, "field(['tags', 0], …)"],
    [lib.optional(lib.field('note', String)), {}, "field('note', optional(…))"],
    [lib.listOf(tuple(lib.optional(lib.field(['a', 'b'], String)))), [{}], "field(['a', 'b'], optional(…))"],
    [tuple(lib.withDefault(lib.inherited('a', String), () => '')), {}, "inherited('a', withDefault(…))"],
    [tuple(lib.nullable(lib.field('note', String))), { note: null }, "field('note', nullable(…))"],
    [lib.refTo(Prices), 'a', 'withId()'],
    [
      lib.field('blob', Buffer),
      { blob: Buffer.from('a') },
      'is a Buffer already. To pass it through, use a schema such as z.instanceof(Buffer)',
    ],
    [[String], [], 'use listOf(token)'],
    [{ a: String }, {}, 'use objectOf('],
  ])('%#', (token, input, advice) => {
    expect(messageOf(token, input)).toContain(advice);
  });

  test.each([
    [tuple(lib.field('a', String)), { a: {} }, 'expected a string, got an object'],
    [tuple(lib.listOf(String)), [{}], 'expected a string, got an object'],
    [lib.field('repo.name', String), { repo: {} }, 'the field is missing'],
    [lib.field('a', lib.optional(lib.field('b', String))), { a: {} }, 'the field is missing'],
  ])('and sound wiring is given none %#', (token, input, message) => {
    expect(messageOf(token, input)).toBe(message);
  });
});

enum Color {
  Red = 'red',
  Green = 'green',
}
enum Level {
  Low,
  High,
}

test.each([[Color], [Level], [['draft', 'sent']], [[1, 2]]])(
  '%j as a token is pointed to z.enum',
  (token) => {
    for (const message of [
      registrationError(() => lib.objectOf({ token })).message,
      messageOf(token, 'red'),
    ]) {
      expect(message).toContain('z.enum(…)');
      expect(message).not.toMatch(/listOf|objectOf\(/);
    }
  },
);

test.each([
  ['zod', z.string],
  ['zod, with coercion', z.coerce.number],
  ['zod 3', z3.string],
  ['valibot', v.string],
])('a schema function of %s without its parentheses is told to call it', (_name, token) => {
  const { message } = thrownBy(() => registry.build(lib.objectOf({ name: token }), {}));
  expect(message).toContain('call it: z.string(), and not z.string');
  expect(message).not.toContain('@factory');
});

test('schemaFor with no scope is pointed to that option when a service is not found', async () => {
  const Order = lib.objectOf({ tenant: lib.service('tenant') });
  const messageFor = async (options) =>
    (await rejectionOf(registry.schemaFor(Order, options)['~standard'].validate({}))).message;
  expect(await messageFor(undefined)).toContain('schemaFor(token, { scope');
  expect(await messageFor({ scope: () => registry })).not.toContain('schemaFor');
});

describe('an entry that lacks field([], …)', () => {
  const item = { sku: String, quantity: Number };
  const price = lib.construct(({ quantity }) => quantity, [lib.objectOf(item)]);
  const input = { sku: 'tea', quantity: 2, city: 'Bonn' };

  test.each([
    ['a flattened model', lib.model({ city: String, zip: lib.optional(String) })],
    ['a construct over the other entries', price],
    ['a pipe over the other entries', lib.pipe(price, Number)],
    ['a pipe of an object', lib.pipe(lib.objectOf(item), ({ sku }) => sku)],
    ['a oneOf by a field of the object', lib.oneOf('city', { Bonn: lib.objectOf({}) })],
    ['a function of the object', key('Cents', ({ quantity }) => quantity)],
  ])('is told so for %s', (_name, token) => {
    expect(messageOf(lib.objectOf({ ...item, token }), input)).toContain('write field([], …)');
    expect(registry.tryBuild(lib.objectOf({ ...item, token: lib.field([], token) }), input).ok).toBe(true);
  });

  test.each([
    ['a scalar', String],
    ['an object whose keys the input lacks', lib.objectOf({ street: String })],
    ['an object that only shares keys with its parent', lib.objectOf({ sku: String })],
  ])('is not suspected for %s', (_name, token) => {
    expect(messageOf(lib.objectOf({ ...item, token }), input)).toBe('the field is missing');
  });
});
