import { inspect } from 'node:util';
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, registrationError, rejectionOf } from '../support/errors';

const { field, listOf, model, nullable, objectOf, optional, Registry, withDefault, writeOnly } = lib;

describe.each([
  ['alone', writeOnly(String)],
  ['inside a field', field('pw', writeOnly(String))],
  ['around a field', writeOnly(field('pw', String))],
  ['inside optional', optional(writeOnly(String))],
  ['around optional', writeOnly(optional(String))],
  ['inside withDefault', withDefault(writeOnly(String), () => '')],
  ['around withDefault', writeOnly(withDefault(String, () => ''))],
  ['inside all of them', field('pw', optional(nullable(writeOnly(String))))],
  ['inside inherited', lib.inherited('pw', writeOnly(String))],
  ['inside field([])', field([], writeOnly(field('pw', String)))],
])('writeOnly %s', (_name, password) => {
  const entries = { id: Number, password };

  test.each([
    ['a model', class extends model(entries) {}],
    [
      'a subclass that overrides the entry',
      class extends model(model({ id: Number, password: String }), entries) {},
    ],
    ['an objectOf', objectOf(entries)],
    ['a patch', objectOf(entries, { partial: true })],
  ])('is read but neither shown, written nor quoted in %s', async (_kind, token) => {
    const user = await outcomeOf(token, { id: 1, password: 'hunter2', pw: 'hunter2' });
    expect([user.password, JSON.stringify(user), lib.toPlain(token, user)]).toEqual([
      'hunter2',
      '{"id":1}',
      { id: 1 },
    ]);
    expect(inspect(user)).not.toContain('hunter2');
    const { issues } = buildError(() => lib.build(token, { id: 'x', password: 90210, pw: 90210 }));
    expect(issues.map(({ message }) => message)).toEqual([
      'expected a number, got "x"',
      'expected a string, got a number',
    ]);
  });
});

class Vault {}
test.each([
  ['a scalar', Number, 'hunter2'],
  ['an item', listOf(Date), ['hunter2']],
  ['a dictionary', lib.recordOf(Number), 'hunter2'],
  ['a nested object', objectOf({ pin: Number }), { pin: 'hunter2' }],
  ['a step on the way', field(['secret', 'pin'], Number), 'hunter2'],
  ['a tag', lib.oneOf('t', { a: String }), { t: 'hunter2' }],
  ['an id', lib.refTo(Vault), 'hunter2'],
  ['a schema that quotes', v.picklist(['a']), 'hunter2'],
  [
    'an async schema',
    z.string().refine(async () => false, { error: ({ input }) => `bad ${input}` }),
    'hunter2',
  ],
  ['a codec', lib.codec(String, { decode: BigInt }), 'hunter2'],
  ["a factory's part", lib.key('Pin', (input, context) => context.build(Number, input)), 'hunter2'],
  ['text', lib.fromText(Boolean), 'hunter2'],
])('no message quotes a write-only value in %s', async (_name, token, secret) => {
  const problems = [];
  const registry = new Registry({ message: (problem) => void problems.push(problem) });
  const error = await rejectionOf(registry.buildAsync(objectOf({ secret: writeOnly(token) }), { secret }));
  expect(error.isInputError).toBe(true);
  expect(inspect(error, { depth: null })).not.toContain('hunter2');
  expect(problems.filter((problem) => 'input' in problem)).toEqual([]);
});

test('check, computed and the constructor get the value, and a missing field is reported', async () => {
  class User extends model(
    { password: writeOnly(String) },
    { computed: { length: [Number, ({ password }) => password.length] } },
  ) {}
  expect(JSON.stringify(await outcomeOf(User, { password: 'abc' }))).toBe('{"length":3}');
  expect(Object.keys(new User({ password: 'abc', length: 3 }))).toEqual(['length']);
  expect(await outcomeOf(User, {})).toEqual(invalidAt(['password']));
});

test('exact, names and an index work as for any entry', async () => {
  const token = objectOf({ pin: writeOnly(Number) }, { exact: true, names: (name) => name.toUpperCase() });
  expect((await outcomeOf(token, { PIN: 7 })).pin).toBe(7);
  expect((await outcomeOf(objectOf({ pin: writeOnly(field(0, Number)) }), [7])).pin).toBe(7);
});

describe('anywhere but as an entry', () => {
  const secret = optional(writeOnly(String));

  test.each([
    [() => listOf(secret), 'writeOnly(listOf(…))'],
    [() => lib.recordOf(secret), 'writeOnly(recordOf(…))'],
    [() => lib.attempt(secret), 'writeOnly(attempt(…))'],
    [() => lib.fromText(secret), 'writeOnly(fromText(…))'],
    [() => lib.pipe(secret, (text) => text), 'writeOnly(pipe(…))'],
    [() => lib.codec(secret, { decode: String }), 'writeOnly(codec(…))'],
    [() => lib.oneOf('t', { a: secret }), 'writeOnly(oneOf(…))'],
    [() => lib.withId(String, secret), 'writeOnly(withId(…))'],
    [() => lib.construct(String, [field('a', secret)]), '{ password: writeOnly(String) }'],
    [() => lib.builder((parts) => parts).field('a', secret), '{ password: writeOnly(String) }'],
    [() => objectOf({}, { computed: { a: [secret, () => ''] } }), '{ password: writeOnly(String) }'],
    [() => new Registry().register(lib.key('Password'), secret), '{ password: writeOnly(String) }'],
    [() => new Registry().schemaFor(secret), '{ password: writeOnly(String) }'],
    [() => objectOf({ a: optional(writeOnly(field('b', String))) }), "field('b', optional(…))"],
  ])('it is refused when the token is made: %s', (make, spelling) => {
    expect(registrationError(make).message).toContain(spelling);
  });

  test('a build refuses it as the root and behind lazy', () => {
    expect(buildError(() => lib.build(secret, 'a')).code).toBe('INVALID_TOKEN');
    expect(buildError(() => lib.build(objectOf({ a: lib.lazy(() => secret) }), {})).message).toContain(
      'writeOnly(lazy(…))',
    );
  });
});

test('a build hides a write-only property that a class field has defined again', () => {
  class User extends model({ id: Number, password: writeOnly(String) }) {
    constructor(parts) {
      super(parts);
      // A native class field is defined in this way.
      Object.defineProperty(this, 'password', { value: `hash of ${parts.password}`, enumerable: true });
    }
  }
  const user = lib.build(User, { id: 1, password: 'a' });
  expect([user.password, JSON.stringify(user)]).toEqual(['hash of a', '{"id":1}']);
});

test('a build fails if a frozen object would show a write-only value', () => {
  const token = objectOf({ pin: writeOnly(Number) }, { check: (parts) => void Object.freeze(parts) });
  expect(buildError(() => lib.build(token, { pin: 1 })).message).toContain('pin cannot be hidden');
});

describe('text in place of an object with a write-only entry', () => {
  const text = '{"password":"hunter2"}';
  class Login extends model({ password: writeOnly(String) }) {}
  const Checked = lib.key('Checked');
  const registryWith = (message) =>
    new Registry({ message }).register(Checked, objectOf({ login: Login }), { schema: v.object({}) });

  test.each([
    ['a model', Login, text],
    ['a field', objectOf({ login: optional(Login) }), { login: text }],
    ['an enclosing object', objectOf({ login: Login }), text],
    ['a list', listOf(Login), text],
    ['an item', listOf(lib.lazy(() => Login)), [text]],
    ['a dictionary', lib.recordOf(Login), text],
    ['a choice', lib.oneOf('type', { login: Login }), text],
    ['a form', lib.fromText(Login), text],
    ['an attempt', lib.pipe(lib.attempt(Login), ({ error }) => fail(error)), text],
    ['a schema in a pipe', lib.pipe(v.object({}), Login), text],
    ['the schema of a registration', Checked, text],
  ])('is not quoted for %s', (_name, token, input) => {
    const problems = [];
    const registry = registryWith((problem) => void (problem.reason === 'type' && problems.push(problem)));
    const error = buildError(() => registry.build(token, input));
    expect(error.message).toContain('a string');
    expect(inspect([error, problems], { depth: 9 })).not.toContain('hunter2');
  });

  test('is not quoted in place of a stream', async () => {
    expect((await rejectionOf(new Registry().buildEach(Login, text).next())).message).toMatch(
      /got a string$/,
    );
  });

  test('leaves the other fields quoted', () => {
    const token = objectOf({ age: Number, home: objectOf({}), login: optional(Login) });
    const { message } = buildError(() => new Registry().build(token, { age: 'old', home: 'here' }));
    expect(message).toMatch(/got "old".*got "here"/s);
  });
});
