// From its second use, a field that is a list or a dictionary of scalars is copied in a quicker way.
import { field, listOf, optional, recordOf, Registry } from 'factory-registry';
import { outcomeOf } from '../support/builds';
import { fail } from '../support/errors';

const throwing = (target, name) =>
  Object.defineProperty(target, name, { get: () => fail(new Error('no')), enumerable: true });
const inheriting = Object.assign(Object.create({ inherited: 1 }), { a: 1 });

describe.each([
  [
    'a list',
    listOf(Number),
    [[1], [1, '2'], [1, NaN], [1, 2, 3], Array(1), new Set([1]), throwing([1], 1), 7],
  ],
  [
    'a dictionary',
    recordOf(Number),
    [{ a: 1 }, { a: '2' }, { a: 1, b: 2, c: 3 }, { ['__proto__']: 1 }, inheriting, throwing({}, 'a'), [1]],
  ],
])('%s', (_name, collection, values) => {
  test.each([2, 3])('gives what it gave the first time, under a maxDepth of %i', async (maxDepth) => {
    for (const token of [field('it', collection), field('it', optional(collection))]) {
      for (const it of values) {
        const registry = new Registry({ maxItems: 2, maxDepth });
        const first = await outcomeOf(token, { it }, registry);
        expect(await outcomeOf(token, { it }, registry)).toStrictEqual(first);
        expect(first).not.toBe(it);
      }
    }
  });
});

test('a dictionary leaves out what is assigned to Object.prototype', async () => {
  const [registry, token] = [new Registry(), field('it', recordOf(Number))];
  registry.build(token, { it: {} });
  Object.prototype.polluted = 1;
  const { value } = registry.tryBuild(token, { it: { a: 1 } });
  delete Object.prototype.polluted;
  expect(value).toEqual({ a: 1 });
});
