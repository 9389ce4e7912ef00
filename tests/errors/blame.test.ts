// Whose fault an issue is. An input error goes back to the client, so it must hold nothing but the client's own data.
import * as lib from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail } from '../support/errors';

const { field, listOf, objectOf, oneOf } = lib;

describe('a tag function that cannot read its input', () => {
  const Pet = oneOf((input) => input.type, { cat: objectOf({}) });

  test('reports an absent field as missing', async () => {
    expect(await outcomeOf(objectOf({ pet: Pet }), {})).toEqual(invalidAt(['pet']));
    expect(buildError(() => lib.build(field('pet', Pet), {})).issues[0].message).toBe('the field is missing');
  });

  test('reports null as a value of the wrong type', async () => {
    expect(await outcomeOf(listOf(Pet), [null, undefined])).toEqual(invalidAt([0], [1]));
    expect(buildError(() => lib.build(Pet, null)).issues[0].message).toBe('expected an object, got null');
  });

  test("is the program's fault if it throws anything else, or for an object", async () => {
    const failed = { places: [['FACTORY_FAILED']] };
    expect(
      await outcomeOf(
        oneOf(() => fail(new RangeError('no')), { a: String }),
        null,
      ),
    ).toEqual(failed);
    expect(
      await outcomeOf(
        oneOf((input) => input.tag(), { a: String }),
        {},
      ),
    ).toEqual(failed);
  });

  test('still gets an absent field, in case it has a tag for that', async () => {
    const Text = oneOf((input) => typeof input, { undefined: lib.withDefault(String, () => 'none') });
    expect(await outcomeOf(field('a', Text), {})).toBe('none');
  });
});
