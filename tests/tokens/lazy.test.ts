import { field, key, lazy, listOf, optional, Registry } from 'factory-registry';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, fail } from '../support/errors';

test('a token may contain itself, and is looked at once', async () => {
  const get = jest.fn(() => tree);
  const tree = tuple(field('n', Number), field('kids', listOf(lazy(get))));
  expect(get).not.toHaveBeenCalled();
  expect(await outcomeOf(tree, { n: 1, kids: [{ n: 2, kids: [] }] })).toEqual([1, [[2, []]]]);
  expect(await outcomeOf(tree, { n: 1, kids: [{ kids: [] }] })).toEqual(invalidAt(['kids', 0, 'n']));
  expect(get).toHaveBeenCalledTimes(1);
});

test('cyclic input, and a token that is only itself, end in TOO_DEEP', () => {
  const nested = listOf(lazy(() => nested));
  const itself = lazy(() => itself);
  const cyclic = [];
  cyclic.push(cyclic);
  const codeOf = (token, input) => buildError(() => new Registry().build(token, input)).code;
  expect([codeOf(nested, cyclic), codeOf(field('a', itself), {})]).toEqual(['TOO_DEEP', 'TOO_DEEP']);
});

test.each([
  [() => undefined, 'circular import'],
  [() => fail(new ReferenceError('Tree is not defined')), 'Tree is not defined'],
])('what gives no token is INVALID_TOKEN, from validate too, until it gives one', (first, cause) => {
  let get = first;
  const Whole = key('Whole');
  const registry = new Registry().register(Whole, listOf(lazy(() => get())));
  for (const action of [() => registry.validate(), () => registry.build(Whole, [1])]) {
    expect(buildError(action)).toMatchObject({
      code: 'INVALID_TOKEN',
      message: expect.stringContaining(cause),
    });
  }
  get = () => Number;
  expect(registry.build(Whole, [1])).toEqual([1]);
});

test('validate sees through it, and comes to an end of tokens that are made on demand', () => {
  const Absent = key('Absent');
  const tree = () =>
    tuple(
      lazy(() => Absent),
      field(
        'left',
        lazy(() => tree()),
      ),
      field(
        'right',
        lazy(() => tree()),
      ),
    );
  const registry = new Registry().register(key('Tree'), tree());
  expect(buildError(() => registry.validate()).issues.map(({ code }) => code)).toEqual(['MISSING_FACTORY']);
});

test('a token that a function makes anew is kept for 1,000 paths, and made again for any other', () => {
  const tree = jest.fn(() => tuple(field('a', optional(lazy(tree))), field('b', optional(lazy(tree)))));
  const full = (levels) => (levels ? { a: full(levels - 1), b: full(levels - 1) } : {});
  const [registry, token] = [new Registry(), lazy(tree)];
  registry.build(token, full(11));
  tree.mockClear();
  expect(registry.build(token, full(11)).flat(Infinity)).toHaveLength(2 ** 12);
  expect(tree).toHaveBeenCalledTimes(2 ** 12 - 1 - 1_000);
});
