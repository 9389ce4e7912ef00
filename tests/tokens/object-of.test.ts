import {
  builder,
  field,
  lazy,
  nullable,
  objectOf,
  oneOf,
  optional,
  pipe,
  recordOf,
  Registry,
  service,
  withId,
} from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError } from '../support/errors';

const exact = (entries) => objectOf(entries, { exact: true });

test.each([{}, { note: null }, { note: 'a' }])('the patch %j stays as it was sent', async (patch) => {
  expect(await outcomeOf(objectOf({ note: optional(nullable(String)) }), patch)).toStrictEqual(patch);
});

test('a service can be read, and is not listed', async () => {
  const registry = new Registry();
  registry.container.registerInstance('tenant', 'north');
  const built = await outcomeOf(objectOf({ tenant: service('tenant') }), {}, registry);
  expect([built.tenant, Object.keys(built)]).toEqual(['north', []]);
});

test('an absent one is a missing field', () => {
  expect(buildError(() => new Registry().build(objectOf({ size: objectOf({}) }), {})).message).toContain(
    'at size: the field is missing',
  );
});

describe('exact', () => {
  test('refuses an unknown key with the nearest name, which is otherwise left out', async () => {
    const entries = { note: optional(String) };
    expect(buildError(() => new Registry().build(exact(entries), { nte: 'x' })).issues).toEqual([
      { code: 'INVALID_INPUT', path: ['nte'], message: 'unknown field. Did you mean "note"?' },
    ]);
    expect(await outcomeOf(objectOf(entries), { nte: 'x' })).toStrictEqual({});
  });

  test('reports beside the other issues, up to 100', async () => {
    const token = exact({ n: Number });
    expect(await outcomeOf(token, JSON.parse('{ "n": "x", "__proto__": 1 }'))).toEqual(
      invalidAt(['n'], ['__proto__']),
    );
    expect((await outcomeOf(token, { ...Array(1e5).fill(0) })).places).toHaveLength(100);
  });

  const a = exact({ a: Number });
  const b = field('b', Number);

  test.each([
    ['the first step of a field', exact({ a: Number, c: field(['b', 'c'], optional(Number)) }), { b: {} }],
    ['an alias', exact({ a: field('b', Number, { aliases: ['a'] }) }), { b: 1 }],
    ['an object on the same input', exact({ b, inner: field([], a) }), { b: 1 }],
    [
      'a schema on the same input',
      exact({ a: Number, inner: field([], z.object({ b: z.int() })) }),
      { b: 1 },
    ],
    [
      'a builder on the same input',
      exact({
        inner: field(
          [],
          builder((parts) => parts)
            .field('b')
            .field('a'),
        ),
      }),
      { b: 1 },
    ],
    ['another argument', tuple(b, a), { b: 1 }],
    ['an id', withId(b, a), { b: 1 }],
    ['a tag', oneOf('b', { 1: lazy(() => a) }), { b: 1 }],
    ['the tag of a fallback', oneOf('b', {}, { fallback: a }), { b: 1 }],
    ['a tag before a schema', oneOf('b', { 1: pipe(z.looseObject({}), a) }), { b: 1 }],
    [
      'the chosen variant alone',
      exact({ kind: field([], oneOf('b', { 1: a, 2: field('z', Number) })) }),
      { b: 1 },
    ],
  ])('counts %s as read', async (_name, token, input) => {
    expect(await outcomeOf(token, { a: 1, ...input })).not.toHaveProperty('places');
    expect(await outcomeOf(token, { a: 1, ...input, z: 1 })).toEqual(invalidAt(['z']));
  });

  test('counts every key as read by a dictionary on the same input', async () => {
    expect(await outcomeOf(exact({ all: field([], recordOf(Number)) }), { z: 1 })).toEqual({ all: { z: 1 } });
  });

  test('does not count the tag of an enclosing object', async () => {
    const token = oneOf('type', { x: exact({ inner: a }) });
    expect(await outcomeOf(token, { type: 'x', inner: { a: 1, type: 'x' } })).toEqual(
      invalidAt(['inner', 'type']),
    );
  });
});
