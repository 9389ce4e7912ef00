// Whose fault an issue is. An input error goes back to the client, so it must hold nothing but the client's own data.
import * as lib from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, rejectionOf } from '../support/errors';

const { builder, codec, construct, field, inherited, lazy, listOf, objectOf, oneOf, pipe, service } = lib;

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

describe('a bad value from a service', () => {
  const registry = new lib.Registry();
  registry.container.register('vault', { useValue: { key: 'hunter2', keys: ['hunter2'] } });
  const vault = service('vault');
  const key = field('key', Number);
  const Registered = lib.key('Vault');
  registry.register(Registered, vault);
  class Thing {}

  test.each([
    ['a later step of a pipe', pipe(vault, key)],
    ['the step after a function', pipe(vault, (found) => found.key, Number)],
    ['the step after an async function', pipe(vault, async (found) => found.key, Number)],
    [
      'a step after a nested pipe',
      pipe(
        pipe(vault, (found) => found.key),
        Number,
      ),
    ],
    ['a step after a service in the middle', pipe(field('id', Number), vault, key)],
    ['an item of its list', pipe(vault, field('keys', listOf(Number)))],
    [
      'a service behind lazy',
      pipe(
        lazy(() => vault),
        key,
      ),
    ],
    ['a service behind a registered key', pipe(Registered, key)],
    ['a service that a tag picks', pipe(oneOf('id', { 1: vault }), key)],
    [
      'a construct of services',
      pipe(
        construct((found) => found.key, [vault]),
        Number,
      ),
    ],
    ['an object of services', pipe(objectOf({ vault }), field('vault', key))],
    ['a builder of services', pipe(builder((parts) => parts.vault).part('vault', vault), key)],
    ['the decode of a codec', codec(vault, { decode: ({ key }) => BigInt(key) })],
    ['an id', lib.withId(vault, objectOf({}))],
    ['a reference', pipe(vault, field('key', lib.refTo(Thing)))],
    ['a tag', pipe(vault, oneOf('key', { a: String }))],
    ['a key that exact refuses', pipe(vault, objectOf({ key: String }, { exact: true }))],
  ])("is the program's fault in %s", async (_name, token) => {
    const error = await rejectionOf(registry.buildAsync(token, { id: 1 }));
    expect(error.issues.map(({ code }) => code)).toEqual(['FACTORY_FAILED']);
    expect(error.message).toContain('did not come from the input');
    expect(error.message).not.toContain('hunter2');
    await expect(registry.schemaFor(token)['~standard'].validate({ id: 1 })).rejects.toThrow(lib.BuildError);
  });

  test("leaves the input's own faults with the input", async () => {
    const beside = objectOf({ key: pipe(vault, field('key', String)), id: String });
    expect(await outcomeOf(beside, { id: 1 }, registry)).toEqual(invalidAt(['id']));
    const mixed = pipe(
      construct((_vault, id) => id, [vault, field('id', Number)]),
      String,
    );
    expect(await outcomeOf(mixed, { id: 1 }, registry)).toEqual(invalidAt([]));
    expect(await outcomeOf(pipe(vault, inherited('id', String)), { id: 1 }, registry)).toEqual(
      invalidAt(['id']),
    );
    const denied = pipe(vault, () => fail(new lib.InputError('not for you')));
    expect(await outcomeOf(denied, {}, registry)).toEqual(invalidAt([]));
  });
});
