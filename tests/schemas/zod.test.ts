import { InputError, listOf, Registry } from 'factory-registry';
import * as yup from 'yup';
import { z as z4 } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

const registry = new Registry();
const classic = (z) => ({
  z,
  refine: (check) => z.string().refine(check),
  transform: (map) => z.string().transform(map),
});

describe.each([
  ['zod 3', classic(z3)],
  ['zod 4', classic(z4)],
  [
    'zod mini',
    {
      z: mini,
      refine: (check) => mini.string().check(mini.refine(check)),
      transform: (map) => mini.pipe(mini.string(), mini.transform(map)),
    },
  ],
])('%s', (_name, { z, refine, transform }) => {
  const cause = new Error('no database');
  const nested = (schema) => z.object({ rows: z.array(schema) });
  const input = { rows: ['a'] };

  test('an async check runs once, whether it passes, refuses or throws', async () => {
    const check = jest
      .fn()
      .mockResolvedValueOnce(true)
      .mockResolvedValueOnce(false)
      .mockRejectedValueOnce(cause);
    const schema = nested(refine((value) => check(value)));
    expect(await registry.buildAsync(schema, input)).toEqual(input);
    expect(placesOf(await rejectionOf(registry.buildAsync(schema, input)))).toEqual([
      ['INVALID_INPUT', 'rows', 0],
    ]);
    expect((await rejectionOf(registry.buildAsync(schema, input))).issues).toEqual([
      expect.objectContaining({ code: 'FACTORY_FAILED', cause }),
    ]);
    expect(check).toHaveBeenCalledTimes(3);
  });

  test('a sync check that refuses runs once, and the schema works as before', () => {
    const check = jest.fn((value) => value === 'b');
    const schema = refine((value) => check(value));
    expect(buildError(() => registry.build(schema, 'a')).issues[0].message).toBe('Invalid input');
    expect([check.mock.calls.length, schema.parse('b')]).toEqual([1, 'b']);
  });

  test('a transform that throws runs once, and its error is the cause', () => {
    const map = jest.fn(() => fail(cause));
    expect(buildError(() => registry.build(nested(transform(map)), input))).toMatchObject({
      code: 'FACTORY_FAILED',
      cause,
    });
    expect(map).toHaveBeenCalledTimes(1);
    expect(
      buildError(() =>
        registry.build(
          transform(() => fail(new InputError('no'))),
          'a',
        ),
      ).code,
    ).toBe('INVALID_INPUT');
  });

  test('a sync build says ASYNC_FACTORY for a promise at any depth', () => {
    for (const schema of [refine, transform].map((make) => make(() => Promise.resolve(true)))) {
      expect(buildError(() => registry.build(schema, 'a')).code).toBe('ASYNC_FACTORY');
      expect(buildError(() => registry.build(z.object({ a: schema }), { a: 'a' })).code).toBe(
        'ASYNC_FACTORY',
      );
    }
  });

  test('a getter of the input that throws is FACTORY_FAILED', () => {
    const broken = Object.defineProperty({}, 'rows', { enumerable: true, get: () => fail(cause) });
    expect(buildError(() => registry.build(nested(z.string()), broken))).toMatchObject({
      code: 'FACTORY_FAILED',
      cause,
    });
  });
});

test('the async parts of zod 4 are found in recursive, lazy, compiled and custom schemas', async () => {
  const name = z4.string().superRefine(async (_value, context) => context.addIssue('taken'));
  const tree = z4.object({
    get kids() {
      return z4.array(tree).optional();
    },
    name: z4.union([z4.number(), z4.lazy(() => name)]),
  });
  for (const schema of [tree, z4.object({ name }), z4.compile(z4.object({ name }))]) {
    expect(placesOf(await rejectionOf(registry.buildAsync(schema, { name: 'a' })))).toEqual([
      ['INVALID_INPUT', 'name'],
    ]);
  }
});

test("yup's issue is the input's even with a message that is no string", async () => {
  const schema = yup.number().min(5, ({ min }) => ({ key: 'too_small', min }));
  expect((await rejectionOf(registry.buildAsync(listOf(schema), [1]))).issues).toEqual([
    { code: 'INVALID_INPUT', path: [0], message: '{"key":"too_small","min":5}' },
  ]);
});

test('so is an issue with no message, a null path or odd steps', () => {
  const issues = [
    { path: null },
    { message: 7n, path: 'name' },
    { message: 'odd', path: [null, { key: Object.create(null) }] },
  ];
  const schema = { '~standard': { vendor: 'own', validate: () => ({ issues }) } };
  expect(buildError(() => registry.build(schema, 0)).issues).toEqual([
    { code: 'INVALID_INPUT', path: [], message: 'the own schema refused the input' },
    { code: 'INVALID_INPUT', path: ['name'], message: 'the own schema refused the input' },
    { code: 'INVALID_INPUT', path: ['undefined', 'an object'], message: 'odd' },
  ]);
});
