import { attempt, field, key, lazy, listOf, pipe, Registry, service } from 'factory-registry';
import { never } from '../support/async';
import { tuple } from '../support/builds';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

const registry = new Registry();
const feed = (token) => listOf(field('item', listOf(attempt(token))));

test.each(['build', 'buildAsync'])(
  '%s keeps the good items, and the error of a bad one has its full path',
  async (method) => {
    const [[first, second, third]] = await registry[method](feed(Number), [{ item: [1, 'x', 3] }]);
    expect([first, third]).toEqual([
      { ok: true, value: 1 },
      { ok: true, value: 3 },
    ]);
    expect([second.ok, placesOf(second.error)]).toEqual([false, [['INVALID_INPUT', 0, 'item', 1]]]);
  },
);

test('it takes what a factory throws, now or later, and more than 100 times', async () => {
  const results = await registry.buildAsync(
    listOf(attempt(key('Late', async () => fail('no')))),
    Array(150).fill(0),
  );
  expect(results.map(({ error }) => error.code)).toEqual(Array(150).fill('FACTORY_FAILED'));
});

const endless = listOf(lazy(() => endless));
const cyclic = [];
cyclic.push(cyclic);

test.each([
  ['MISSING_FACTORY', tuple(Number, key('Unregistered'))],
  ['INJECTION_FAILED', service('absent')],
  ['ASYNC_FACTORY', key('Late', async () => 0)],
  ['TOO_DEEP', endless],
])('%s still fails the build', (code, token) => {
  const { issues } = buildError(() => registry.build(feed(token), [{ item: [cyclic] }]));
  expect(issues.map((issue) => issue.code)).toContain(code);
});

test('an abort passes through', async () => {
  const controller = new AbortController();
  const building = registry.buildAsync(attempt(key('Never', never)), 0, { signal: controller.signal });
  controller.abort('enough');
  expect(await rejectionOf(building)).toBe('enough');
});

test('an error that is thrown back keeps its path', () => {
  const token = listOf(pipe(attempt(field('n', Number)), ({ error }) => fail(error)));
  expect(buildError(() => registry.build(token, [{}])).path).toEqual([0, 'n']);
});

test.each([attempt, (token) => attempt(lazy(() => token)), (token) => lazy(() => attempt(token))])(
  'an absent field is missing, and does not reach the factory (%#)',
  async (wrap) => {
    class Price {}
    const make = jest.fn(() => new Price());
    const own = new Registry().register(Price, make);
    for (const method of ['build', 'buildAsync']) {
      expect((await own[method](field('price', wrap(Price)), {})).error.issues).toEqual([
        { code: 'INVALID_INPUT', path: ['price'], message: 'the field is missing' },
      ]);
    }
    expect(make).not.toHaveBeenCalled();
  },
);

test('the failed attempts of a build hold only so many issues, which no outer attempt takes', async () => {
  const rows = attempt(listOf(attempt(tuple(field('a', Number), field('b', Number)))));
  expect(buildError(() => registry.build(rows, Array(50_001).fill({}))).issues).toEqual([
    {
      code: 'TOO_LARGE',
      path: [50_000],
      message: expect.stringMatching(/100000 issues.*buildEach.*maxAttemptIssues/),
    },
  ]);
  const small = new Registry({ maxAttemptIssues: 4 });
  expect(small.build(rows, [{}, {}]).value).toHaveLength(2);
  expect((await rejectionOf(small.buildAsync(rows, [{}, {}, {}]))).code).toBe('TOO_LARGE');
  const deep = field(Array(200).fill('a'), attempt(Number));
  expect(buildError(() => small.build(deep, {})).code).toBe('TOO_LARGE');
});
