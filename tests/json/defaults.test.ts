// The value of a `withDefault` need not be a value that its token builds. The readers must look at the value itself.
import { build, listOf, objectOf, pipe, recordOf, Registry, toPlain, withDefault } from 'factory-registry';
import { z } from 'zod';
import { checkerFor } from '../support/json-schema';

const registry = new Registry();
const target = 'draft-2020-12';
const outputOf = (token) => registry.schemaFor(token)['~standard'].jsonSchema.output({ target });

describe('the output schema of a default', () => {
  test.each([
    ['a pattern', z.string().regex(/^a/), 'ab', 'b'],
    ['a format', z.email(), 'ada@example.org', 'nobody'],
    ['a date', Date, new Date(0), 'never'],
    ['an integer', z.int(), 1, 1.5],
    ['an exclusive bound', z.number().positive(), 1, 0],
    ['an inclusive bound', z.number().max(3), 3, 4],
    ['a length in code points', z.string().min(2), 'ab', '😀'],
    ['an enum', z.enum(['a', 'b']), 'b', 'c'],
    ['a union', z.union([z.literal(1), z.string().min(1)]), 1, ''],
    ['the items of a list', listOf(Number), [1], ['one']],
    ['the keys of a dictionary', z.record(z.string().min(2), z.number()), { ab: 1 }, { a: 1 }],
    ['the values of a dictionary', recordOf(Number), { a: 1 }, { a: 'one' }],
    ['a required field', objectOf({ n: Number }), { n: 1 }, {}],
  ])('is widened only if the default breaks %s', (_, token, valid, invalid) => {
    expect(outputOf(withDefault(token, () => valid))).toEqual(outputOf(token));
    expect(checkerFor(registry, token, target, 'output')(invalid)).toBe(false);
    const widened = withDefault(token, () => invalid);
    expect(checkerFor(registry, widened, target, 'output')(invalid)).toBe(true);
  });
});

describe('toPlain, for a default under a token that cannot be written,', () => {
  const amounts = new WeakMap();
  class InWeakMap {
    constructor(amount) {
      amounts.set(this, amount);
    }
    get amount() {
      return amounts.get(this);
    }
  }
  class WithToJson {
    #amount;
    constructor(amount) {
      this.#amount = amount;
    }
    toJSON() {
      return this.#amount;
    }
  }

  test.each([
    ['a getter', (n) => new InWeakMap(n)],
    ['toJSON', (n) => new WithToJson(n)],
    ['a Set', (n) => new Set([n])],
    ['a Map', (n) => new Map([['n', n]])],
    ['a URL', (n) => new URL(`https://example.org/${n}`)],
  ])('tells the default from another value by %s', (_, make) => {
    const token = objectOf({ value: withDefault(pipe(Number, make), () => make(0)) });
    expect(toPlain(token, build(token, {}))).toEqual({});
    expect(() => toPlain(token, build(token, { value: 5 }))).toThrow(/at value/);
  });
});
