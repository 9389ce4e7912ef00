// `toPlain` leaves out write-only entries and services, however an entry reaches them.
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { refusal, refusalFor, registry, responseOf, roundTrip, vault, written } from '../support/to-plain';

const { field, inherited, lazy, listOf, model, objectOf, oneOf, optional, pipe, service } = lib;
const { withDefault, writeOnly } = lib;
const pin = 'hunter2';

describe('a write-only entry', () => {
  test.each([
    ['alone', writeOnly(String)],
    ['inside a field', field('pin', writeOnly(String))],
    ['outside a field', writeOnly(field('pin', String))],
    ['inside optional', optional(writeOnly(String))],
    ['outside optional', writeOnly(optional(String))],
    ['inside nullable', lib.nullable(writeOnly(String))],
    ['inside withDefault', withDefault(writeOnly(String), () => pin)],
    ['outside withDefault', writeOnly(withDefault(String, () => pin))],
    ['inside inherited', inherited('pin', writeOnly(String))],
    ['outside lazy', writeOnly(lazy(() => String))],
    ['around the same input', writeOnly(field([], objectOf({ pin: String })))],
    ['around a token that cannot be written', writeOnly(pipe(String, (text) => text.length))],
  ])('%s is left out, and builds again once added back', (_name, secret) => {
    const entries = { id: Number, [secret.name.includes('{') ? 'secret' : 'pin']: secret };
    for (const token of [
      model(entries),
      objectOf(entries, { exact: true }),
      objectOf(entries, { partial: true }),
    ]) {
      expect(roundTrip(token, { id: 1, pin }, { pin })).toEqual({ id: 1 });
      expect(Object.keys(responseOf(token).properties)).toEqual(['id']);
    }
  });

  test('is left out of any object, even with a value of the wrong kind', () => {
    expect(written(objectOf({ id: Number, pin: writeOnly(Number) }), { id: 1, pin })).toEqual({ id: 1 });
  });

  test.each([
    ['alone', writeOnly(String)],
    ['in an optional', optional(writeOnly(String))],
    ['in a field', field('pin', writeOnly(String))],
  ])('is refused as the root %s, with the right spelling', (_name, token) => {
    const spelling = 'Write the entry as { password: writeOnly(String) }';
    expect(refusal(token, pin)).toContain(spelling);
    expect(() => lib.responseSchemaFor(token)).toThrow(spelling);
  });

  test('is refused inside lazy, with the right spelling and without its value', () => {
    const message = refusal(objectOf({ pin: lazy(() => writeOnly(String)) }), { pin });
    expect(message).toContain('writeOnly(lazy(…))');
    expect(message).not.toContain(pin);
  });

  test("of a subclass is not written by the parent's token", () => {
    class User extends model({ phone: String }) {}
    class Private extends model(User, { phone: writeOnly(String) }) {}
    const message = refusal(listOf(User), [registry.build(Private, { phone: pin })]);
    expect(message).toContain('at [0]: Private hides phone, but User would write it');
    expect(message).not.toContain(pin);
  });

  test('is not written as the tag of a fallback', () => {
    const token = oneOf(
      't',
      { a: objectOf({ t: String }) },
      { fallback: objectOf({ t: writeOnly(String) }) },
    );
    expect(roundTrip(token, { t: pin }, { t: pin })).toEqual({});
  });

  test('may be the field that a tag function looks for', () => {
    const variants = { local: { name: String, pin: writeOnly(String) }, remote: { name: String } };
    for (const make of [model, objectOf]) {
      const token = oneOf((input) => ('pin' in input ? 'local' : 'remote'), {
        remote: make(variants.remote),
        local: make(variants.local),
      });
      expect(roundTrip(token, { name: 'a', pin }, { pin })).toEqual({ name: 'a' });
      expect(roundTrip(token, { name: 'a' })).toEqual({ name: 'a' });
    }
  });

  test('is not inherited after it is added back', () => {
    const row = objectOf({ cur: inherited('cur', optional(String)) });
    for (const secret of [field('cur', writeOnly(String)), field([], objectOf({ cur: writeOnly(String) }))])
      expect(roundTrip(objectOf({ secret, row }), { cur: pin, row: { cur: null } }, { cur: pin })).toEqual({
        row: { cur: null },
      });
  });

  test('that is absent does not make a default out of its object', () => {
    const login = withDefault(objectOf({ name: String, pin: optional(writeOnly(String)) }), () => ({
      name: 'a',
    }));
    expect(roundTrip(objectOf({ login }), { login: { name: 'a' } })).toEqual({ login: { name: 'a' } });
  });

  describe('in a pipe', () => {
    const Login = objectOf({ name: String, pin: writeOnly(String) });

    test('can be read by a later schema', () => {
      const check = v.pipe(
        v.any(),
        v.check((login) => login.pin !== login.name && !!login.pin),
      );
      for (const schema of [check, z.object({ name: z.string(), pin: z.string() })])
        expect(roundTrip(pipe(Login, schema), { name: 'a', pin }, { pin })).toEqual({ name: 'a' });
    });

    test('is not quoted when a later schema refuses the value', () => {
      const token = pipe(Login, v.object({ name: v.string(), pin: v.pipe(v.string(), v.email()) }));
      expect(refusal(token, { name: 'a', pin })).not.toContain(pin);
    });

    test('never reaches an earlier step', () => {
      const earlier = (pin) => pipe(z.object({ name: z.string(), pin }), Login);
      expect(roundTrip(earlier(z.string().optional()), { name: 'a', pin }, { pin })).toEqual({ name: 'a' });
      expect(refusalFor(earlier(z.string()), { name: 'a', pin })).toContain('refuses the value');
    });
  });
});

describe('a service', () => {
  const Vault = lib.key('Vault');
  registry.register(Vault, service('vault'));

  test.each([
    ['with optional', service('vault', { optional: true })],
    ['that is optional and missing', service('cache', { optional: true })],
    ['with all', service('vault', { all: true })],
    ['in lazy', lazy(() => service('vault'))],
    ['in a field', field('vault', service('vault'))],
    ['on the same input', field([], service('vault'))],
    ['behind a key', Vault],
    ['in attempt', lib.attempt(service('vault'))],
    ['before a field', pipe(service('vault'), field('key', Number))],
    ['before a schema', pipe(service('vault'), z.object({ secret: z.string() }))],
    ['before another service', pipe(service('tenant'), service('vault'))],
  ])('%s is in neither the data nor the response schema', (_name, entry) => {
    for (const token of [model({ id: Number, entry }), objectOf({ id: Number, entry }, { exact: true })]) {
      expect(roundTrip(token, { id: 1 })).toEqual({ id: 1 });
      expect(Object.keys(responseOf(token).properties)).toEqual(['id']);
    }
    expect(roundTrip(objectOf({ id: Number, entry }, { partial: true }), {})).toEqual({});
  });

  test('before a function is refused, because the function may give another value each time', () => {
    expect(refusalFor(objectOf({ key: pipe(service('vault'), ({ key }) => key) }), {})).toContain(
      'at key: the function',
    );
  });

  test('is not quoted when a later schema refuses the value', () => {
    const entry = pipe(service('vault'), v.object({ secret: v.pipe(v.string(), v.email()) }));
    expect(refusal(objectOf({ entry }), { entry: vault })).not.toContain(vault.secret);
  });

  test('for each item of a list is written as null', () => {
    expect(roundTrip(objectOf({ list: listOf(service('vault')) }), { list: [1, 2] })).toEqual({
      list: [null, null],
    });
  });

  test('is not written as the tag of a fallback', () => {
    const token = oneOf('tenant', {}, { fallback: objectOf({ tenant: service('tenant') }) });
    expect(roundTrip(token, {})).toEqual({});
  });

  test('that is a fallback stands only for itself', () => {
    const token = oneOf('t', { own: objectOf({ n: Number }) }, { fallback: service('vault') });
    expect(roundTrip(token, {})).toEqual({});
    expect(refusalFor(token, { t: 'own', n: 1 })).toContain('must hold its tag');
  });
});
