import { key, listOf, Registry } from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

let registry: Registry;
beforeEach(() => (registry = new Registry()));
const Total = key('Total');
const sum = ({ lines }) => lines.reduce((total, { n }) => total + n, 0);

describe.each([
  [
    'zod',
    z.object({ lines: z.array(z.object({ n: z.string().transform(Number) })) }),
    z.number().refine(async (n) => n > 0, 'too small'),
  ],
  [
    'valibot',
    v.object({ lines: v.array(v.object({ n: v.pipe(v.string(), v.transform(Number)) })) }),
    v.pipeAsync(
      v.number(),
      v.checkAsync(async (n) => n > 0, 'too small'),
    ),
  ],
])('%s', (_vendor, order, positive) => {
  const bad = [{ lines: [{ n: 1 }, { n: '2' }, {}] }];
  const places = [
    ['INVALID_INPUT', 0, 'lines', 0, 'n'],
    ['INVALID_INPUT', 0, 'lines', 2, 'n'],
  ];

  test('a schema is a token', () => {
    expect(registry.build(order, { lines: [{ n: '1' }] })).toEqual({ lines: [{ n: 1 }] });
    expect(placesOf(buildError(() => registry.build(listOf(order), bad)))).toEqual(places);
  });

  test('as an option it runs first, and the factory sees only its output', () => {
    const factory = jest.fn(sum);
    registry.register(Total, factory, { schema: order });
    expect(placesOf(buildError(() => registry.build(listOf(Total), bad)))).toEqual(places);
    expect(factory).not.toHaveBeenCalled();
    expect(registry.build(Total, { lines: [{ n: '1' }, { n: '2' }] })).toBe(3);
  });

  test('an async schema needs buildAsync', async () => {
    registry.register(Total, (n) => n * 2, { schema: positive });
    expect(buildError(() => registry.build(Total, 1)).code).toBe('ASYNC_FACTORY');
    expect(await registry.buildAsync(Total, 1)).toBe(2);
    const error = await rejectionOf(registry.buildAsync(listOf(Total), [1, 0]));
    expect(error.issues).toEqual([{ code: 'INVALID_INPUT', path: [1], message: 'too small' }]);
  });
});

const schemaOf = (validate, base = {}) =>
  Object.assign(base, { '~standard': { version: 1, vendor: 'own', validate } });

test('a schema may be a function, as those of arktype are', () => {
  const schema = schemaOf(
    (value) => ({ value: [value] }),
    function callable() {},
  );
  expect(registry.build(schema, 1)).toEqual([1]);
  expect(registry.register(Total, schema).build(Total, 1)).toEqual([1]);
});

test('a schema that throws, or fails with no issue, fails the build', () => {
  expect(
    buildError(() =>
      registry.build(
        schemaOf(() => fail('bug')),
        1,
      ),
    ),
  ).toMatchObject({ code: 'FACTORY_FAILED', cause: 'bug' });
  expect(
    buildError(() =>
      registry.build(
        schemaOf(() => ({ issues: [] })),
        1,
      ),
    ).code,
  ).toBe('INVALID_INPUT');
});
