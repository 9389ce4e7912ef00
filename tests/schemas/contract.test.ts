// What the adapter in src/schemas/ must find in the schemas of each library. A failure here after an upgrade means that
// the library has renamed a member.
import { type } from 'arktype';
import { field, fromText, objectOf, Registry, toPlain } from 'factory-registry';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { invalidAt, outcomeOf } from '../support/builds';

const registry = new Registry();
const passes = () => true;

// Each schema in `objects` reads the key `city`, and may read `zip`. `form` has a list and a dotted name.
const classicZod = (z) => {
  const [city, zip] = [z.object({ city: z.string() }), z.object({ zip: z.string().optional() })];
  return {
    objects: {
      object: city,
      refined: city.refine(passes),
      optional: city.optional(),
      nullable: city.nullable(),
      branded: city.brand(),
      lazy: z.lazy(() => city),
      piped: city.pipe(city),
      union: z.union([city, zip]),
      intersection: zip.and(city),
    },
    form: z.object({ lines: z.array(z.object({ sku: z.string() })), 'hub.mode': z.string() }),
    length: z.string().transform((text) => text.length),
  };
};
const [miniCity, vCity] = [mini.object({ city: mini.string() }), v.object({ city: v.string() })];
const libraries = {
  'zod 4': classicZod(z),
  'zod 3': classicZod(z3),
  'zod/mini': {
    objects: {
      object: miniCity,
      optional: mini.optional(miniCity),
      union: mini.union([miniCity, mini.object({ zip: mini.string() })]),
    },
    form: mini.object({ lines: mini.array(mini.object({ sku: mini.string() })), 'hub.mode': mini.string() }),
    length: mini.pipe(
      mini.string(),
      mini.transform((text) => text.length),
    ),
  },
  valibot: {
    objects: {
      object: vCity,
      refined: v.pipe(vCity, v.check(passes)),
      optional: v.optional(vCity),
      'with rest': v.objectWithRest(vCity.entries, v.string()),
      union: v.union([vCity, v.object({ zip: v.string() }), v.null()]),
      variant: v.variant('city', [v.object({ city: v.literal('Oslo') })]),
      intersection: v.intersect([v.object({ zip: v.optional(v.string()) }), vCity]),
    },
    form: v.object({ lines: v.array(v.object({ sku: v.string() })), 'hub.mode': v.string() }),
    length: v.pipe(
      v.string(),
      v.transform((text) => text.length),
    ),
  },
  arktype: {
    objects: {
      object: type({ city: 'string' }),
      refined: type({ city: 'string' }).narrow(passes),
      union: type({ city: 'string' }).or({ zip: 'string' }),
    },
    form: type({ lines: type({ sku: 'string' }).array(), 'hub.mode': 'string' }),
    length: type('string').pipe((text) => text.length),
  },
  yup: {
    objects: {
      object: yup.object({ city: yup.string().required() }),
      refined: yup.object({ city: yup.string().required() }).test(passes),
    },
    form: yup.object({ lines: yup.array(yup.object({ sku: yup.string() })), 'hub.mode': yup.string() }),
  },
};

describe.each(Object.entries(libraries))('%s', (_library, { objects, form, length }) => {
  describe.each(Object.entries(objects))('%s', (_name, schema) => {
    const entries = { name: String, address: field([], schema) };

    test('exact accepts its keys, and no others', async () => {
      const token = objectOf(entries, { exact: true });
      const input = { name: 'Ada', city: 'Oslo' };
      expect(await registry.buildAsync(token, input)).toMatchObject({ address: { city: 'Oslo' } });
      await expect(registry.buildAsync(token, { ...input, town: 'Oslo' })).rejects.toMatchObject({
        issues: [{ path: ['town'] }],
      });
    });

    test('partial runs it only if one of its keys was sent', async () => {
      const token = objectOf(entries, { partial: true });
      expect(await registry.buildAsync(token, { name: 'Ada' })).toStrictEqual({ name: 'Ada' });
      expect(await registry.buildAsync(token, { city: 'Oslo' })).toEqual({ address: { city: 'Oslo' } });
    });
  });

  test('fromText nests the names that the schema reads as nested, and no others', async () => {
    const sent = new URLSearchParams('lines[0].sku=a&lines[1][sku]=b&hub.mode=on');
    expect(await registry.buildAsync(fromText(form), sent)).toEqual({
      lines: [{ sku: 'a' }, { sku: 'b' }],
      'hub.mode': 'on',
    });
  });

  test('toPlain writes the value of a schema that only validates', () => {
    expect(toPlain(objects.refined ?? objects.object, { city: 'Oslo' })).toEqual({ city: 'Oslo' });
  });

  // yup validates only asynchronously, so toPlain cannot check its values.
  if (length)
    test('toPlain refuses the value of a transform', () => {
      expect(() => toPlain(length, 4)).toThrow('no way back');
    });
});

test.each([
  ['zod 4', z],
  ['zod/mini', mini],
])('toPlain reverses a codec of %s', (_name, zod) => {
  const cents = zod.codec(zod.number(), zod.number(), { decode: (n) => n / 100, encode: (n) => n * 100 });
  expect(toPlain(zod.object({ price: cents }), { price: 5 })).toEqual({ price: 500 });
});

test.each([
  ['a preprocess of zod 3', z3.preprocess(({ town }) => ({ city: town }), z3.object({ city: z3.string() }))],
  ['a transform of yup', yup.object({ city: yup.string() }).from('town', 'city')],
  ['a union with a dictionary', v.union([vCity, v.record(v.string(), v.string())])],
])('partial runs %s, which may read any key', async (_name, schema) => {
  const token = objectOf({ address: field([], schema) }, { partial: true });
  const { address } = await registry.buildAsync(token, { town: 'Oslo' });
  expect(Object.values(address)).toEqual(['Oslo']);
});

test("finding an object's keys calls no function that makes a default", () => {
  const nextId = jest.fn(() => 1);
  const token = objectOf({ row: field([], z.object({ id: z.number().default(nextId) })) }, { exact: true });
  nextId.mockClear();
  expect(registry.build(token, { id: 7 })).toEqual({ row: { id: 7 } });
  expect(nextId).not.toHaveBeenCalled();
});

describe.each([
  ['_zod.run', ({ def }) => ({ def })],
  ['_zod.def', ({ run }) => ({ run })],
  ['_zod', () => undefined],
])('a later zod that has no %s', (_name, internalsOf) => {
  // The public members are those of a real schema.
  const later = (schema) => ({
    '~standard': schema['~standard'],
    safeParse: schema.safeParse,
    safeParseAsync: schema.safeParseAsync,
    encode: schema.encode,
    clone: schema.clone,
    _zod: internalsOf(schema._zod),
  });

  test('builds and refuses, alone and as a field', async () => {
    const name = later(z.string().min(2));
    expect(await outcomeOf(name, 'Ada')).toBe('Ada');
    expect(await outcomeOf(objectOf({ name }), { name: 'Ada' })).toEqual({ name: 'Ada' });
    expect(await outcomeOf(objectOf({ name }), { name: 'A' })).toEqual(invalidAt(['name']));
  });

  test('runs an async check', async () => {
    const name = later(z.string().refine(async (text) => text === 'Ada'));
    expect(await registry.buildAsync(objectOf({ name }), { name: 'Ada' })).toEqual({ name: 'Ada' });
  });

  test('has the keys of its JSON Schema', () => {
    const token = objectOf({ address: field([], later(z.object({ city: z.string() }))) }, { exact: true });
    expect(registry.build(token, { city: 'Oslo' })).toEqual({ address: { city: 'Oslo' } });
  });

  test('is reversed by its public encode', () => {
    const cents = z.codec(z.number(), z.number(), { decode: (n) => n / 100, encode: (n) => n * 100 });
    expect(toPlain(later(cents), 5)).toBe(500);
  });
});
